import { conjunctsOf, type Expression, type Field, fieldKey, type TextTest } from "../ir/expression.ts";
import { Rarity, wholeTextOf } from "./rarity.ts";
import { cheapestClauses, type Clause, listedField, presence, requiredClauses, type Term } from "./requirements.ts";

export interface IndexedUnit {
  /** The values allowed in routers. */
  routes: Term[];
  /** The most telling first. */
  clauses: Clause[];
}

export interface RuleIndex {
  routers: Field[];
  units: IndexedUnit[];
}

const maxRouters = 4;
const maxClauses = 6;
/** The runtime watches whichever clause proves rarest, but the literals of each add to the module. */
const maxLiteralsInFurtherClause = [Infinity, 40, 24, 8];

/** Routers are the fields that many rules require, with few different values between them. */
function chooseRouters(conditions: Expression[]): Field[] {
  const byField = new Map<string, { field: Field; uses: number; values: Set<string | undefined> }>();
  for (const conjunct of conditions.flatMap(conjunctsOf)) {
    const test = conjunct.kind === "holds" ? conjunct.operand : conjunct;
    if (test.kind !== "text" || test.subject.kind !== "field" || test.subject.root.kind !== "event") continue;
    const values = test.patterns.map(wholeTextOf);
    if (values.includes(undefined)) continue;
    const entry = byField.get(fieldKey(test.subject)) ?? { field: test.subject, uses: 0, values: new Set() };
    byField.set(fieldKey(test.subject), entry);
    entry.uses++;
    for (const value of values) entry.values.add(value);
  }
  return [...byField.values()]
    .filter(
      ({ uses, values }) => uses >= Math.max(4, conditions.length / 150) && values.size <= Math.min(uses * 0.75, 400),
    )
    .sort((left, right) => right.uses - left.uses)
    .slice(0, maxRouters)
    .map(({ field }) => field);
}

function literalCount(clause: Clause): number {
  return clause.reduce((sum, { wholes, parts, endings }) => sum + wholes.length + parts.length + endings.length, 0);
}

export function buildRuleIndex(conditions: Expression[]): RuleIndex {
  const routers = chooseRouters(conditions);
  const routerKeys = new Set<string | undefined>(routers.map(fieldKey));
  const rarity = new Rarity(conditions);
  const units = conditions.map((condition): IndexedUnit => {
    const required = requiredClauses(condition, rarity, routerKeys);
    const isRoute = (clause: Clause): boolean => routerKeys.has(listedField(clause));
    const ranked = cheapestClauses(required.filter((clause) => !isRoute(clause)));
    const clauses = ranked
      .slice(0, maxClauses)
      .map((clause, rank) =>
        literalCount(clause) <= (maxLiteralsInFurtherClause[rank] ?? 3)
          ? clause
          : clause.map(({ field }) => presence(field)),
      );
    // The runtime takes one list for each router; of several, the shortest says most.
    const routes = required
      .filter(isRoute)
      .flat()
      .sort((left, right) => right.wholes.length - left.wholes.length);
    return {
      routes: [...new Map(routes.map((term) => [fieldKey(term.field), term])).values()],
      clauses,
    };
  });
  return { routers, units };
}

/**
 * A candidate has all but certainly passed the tests that routed it, so its other tests should come first. Many rules
 * have those tests alike, and share one function for them.
 */
export function routesLast(condition: Expression, { routers }: RuleIndex): Expression {
  if (condition.kind !== "and") return condition;
  const keys = routers.map(fieldKey);
  const routerOf = (test: Expression): number =>
    test.kind === "text" && test.subject.kind === "field" ? keys.indexOf(fieldKey(test.subject)) : -1;
  const own = condition.operands.filter((test) => routerOf(test) < 0);
  const routed = condition.operands
    .filter((test) => routerOf(test) >= 0)
    .sort((left, right) => routerOf(left) - routerOf(right));
  if (own.length === 0 || routed.length < 2) return { ...condition, operands: [...own, ...routed] };
  const values = (routed as TextTest[]).map(({ patterns }) => patterns.map(wholeTextOf).find(Boolean) ?? "");
  return { ...condition, operands: [...own, { ...condition, operands: routed, sharedAs: ["is", ...values] }] };
}
