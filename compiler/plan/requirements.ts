import { longEnding, shortEnding } from "../../runtime/text/sample-hash.ts";
import { foldText } from "../../runtime/text/fold.ts";
import { type Expression, type Field, fieldKey, isPlainCall, type TextPattern } from "../ir/expression.ts";
import { type Estimates, wholeTextOf } from "./rarity.ts";

/** The field equals, contains or ends with one of the texts, ignoring case; or with `isAnyValue`, is present. */
export interface Term {
  field: Field;
  wholes: string[];
  parts: string[];
  endings: string[];
  isAnyValue: boolean;
  /** Some of the wholes are numbers, which an event may spell otherwise. */
  hasNumbers?: boolean;
  /** A guess at the share of events for which it holds. */
  chance: number;
}

/** Holds if any of its terms does. No two are on one field. */
export type Clause = Term[];

const chanceOfPresence = 0.5;
/** Reading a field and scanning it cost something too, here put as the chance of a test that would cost as much. */
const costOfField = 0.005;
const costOfScan = 0.02;

function costOfClause(clause: Clause): number {
  // However many literals there are, they say more than presence does.
  const chanceOf = ({ chance, isAnyValue }: Term): number =>
    isAnyValue ? chance : chance / (1 + chance / chanceOfPresence);
  return clause.reduce((sum, term) => sum + chanceOf(term) + costOfField + (term.parts.length > 0 ? costOfScan : 0), 0);
}

export function cheapestClauses(clauses: Clause[]): Clause[] {
  const costed = clauses.map((clause) => ({ clause, cost: costOfClause(clause) }));
  return costed.sort((left, right) => left.cost - right.cost).map(({ clause }) => clause);
}

const isOfEvent = (value: Expression): value is Field => value.kind === "field" && value.root.kind === "event";

export function presence(field: Field): Term {
  return { field, wholes: [], parts: [], endings: [], isAnyValue: true, chance: chanceOfPresence };
}

/** The fields without which a value is null. */
function presenceClauses(value: Expression): Clause[] {
  if (isOfEvent(value)) return [[presence(value)]];
  return isPlainCall(value) ? value.args.slice(0, value.strictArgs).flatMap(presenceClauses) : [];
}

/** A match contains, for one of these lists, all of its texts. */
function containedTexts(pattern: TextPattern): string[][] {
  if (pattern.kind === "regex") return pattern.regex.required?.map((text) => [text]) ?? [[]];
  return "text" in pattern ? [pattern.kind === "wildcard" ? pattern.text.split(/[*?]/) : [pattern.text]] : [[]];
}

/** The last characters of every match, if the pattern fixes enough of them. */
function endingOf(pattern: TextPattern): string | undefined {
  if (pattern.kind !== "suffix" && pattern.kind !== "wildcard") return undefined;
  const [texts] = containedTexts(pattern);
  const tail = foldText(texts.at(-1)!);
  // A short ending is most often a common extension, and worth having only where the pattern says little more.
  if (tail.length < longEnding && texts.join("").length > shortEnding + 1) return undefined;
  const ending = tail.slice(tail.length < longEnding ? -shortEnding : -longEnding);
  return ending.length >= shortEnding && !/^[\udc00-\udfff]/.test(ending) ? ending : undefined;
}

function termOf(field: Field, patterns: TextPattern[], rarity: Estimates): Term {
  const term: Term = { field, wholes: [], parts: [], endings: [], isAnyValue: false, chance: 0 };
  for (const pattern of patterns) {
    const whole = wholeTextOf(pattern);
    if (whole !== undefined) {
      term.wholes.push(whole);
      term.hasNumbers ||= pattern.kind === "number";
      term.chance += rarity.ofWhole(field, whole);
      continue;
    }
    for (const texts of containedTexts(pattern)) {
      const { text, chance } = rarity.rarestPart(field, texts.map(foldText));
      if (text === "") return presence(field);
      // An ending needs no scan, which is worth a somewhat commoner literal.
      const ending = endingOf(pattern);
      const chanceOfEnding = ending === undefined ? Infinity : rarity.rarestPart(field, [ending]).chance;
      const takesEnding = chanceOfEnding < chance * 4;
      (takesEnding ? term.endings : term.parts).push(takesEnding ? ending! : text);
      term.chance += takesEnding ? chanceOfEnding : chance;
    }
  }
  return term;
}

function unite(clauses: Clause[]): Clause {
  const byField = new Map<string, Term[]>();
  for (const term of clauses.flat()) {
    const key = fieldKey(term.field);
    if (!byField.get(key)?.push(term)) byField.set(key, [term]);
  }
  return [...byField.values()].map((terms) => {
    if (terms.some((term) => term.isAnyValue)) return presence(terms[0].field);
    const chance = terms.reduce((sum, term) => sum + term.chance, 0);
    const all = (list: "wholes" | "parts" | "endings"): string[] => terms.flatMap((term) => term[list]);
    const hasNumbers = terms.some((term) => term.hasNumbers);
    return { ...terms[0], hasNumbers, wholes: all("wholes"), parts: all("parts"), endings: all("endings"), chance };
  });
}

/** The field of a clause that only lists whole values of one field. */
export function listedField(clause: Clause): string | undefined {
  const [term] = clause;
  return clause.length === 1 && !term.isAnyValue && term.parts.length + term.endings.length === 0
    ? fieldKey(term.field)
    : undefined;
}

/** Any choice of one clause from each alternative, united, is required of the whole. */
function clausesOfAlternatives(alternatives: Clause[][], avoided: Set<string | undefined>): Clause[] {
  if (alternatives.some((clauses) => clauses.length === 0)) return [];
  const listedByAll = [...new Set(alternatives[0].map(listedField))].flatMap((key) => {
    const choice = alternatives.map((clauses) => clauses.find((clause) => key && listedField(clause) === key));
    return choice.every((clause) => clause !== undefined) ? [choice] : [];
  });
  const ranked = alternatives.map((clauses) => {
    const telling = clauses.filter((clause) => !avoided.has(listedField(clause)));
    return cheapestClauses(telling.length > 0 ? telling : clauses);
  });
  const choices = [...listedByAll, ...[0, 1, 2].map((rank) => ranked.map((clauses) => clauses[rank] ?? clauses[0]))];
  const isNew = (choice: Clause[], index: number): boolean =>
    !choices.slice(0, index).some((earlier) => earlier.every((clause, at) => clause === choice[at]));
  return choices.filter(isNew).map(unite);
}

/** Clauses that all hold whenever the condition does. Lists of the `avoided` fields are chosen last. */
export function requiredClauses(condition: Expression, rarity: Estimates, avoided: Set<string | undefined>): Clause[] {
  const recurse = (part: Expression): Clause[] => requiredClauses(part, rarity, avoided);
  switch (condition.kind) {
    case "text": {
      const { subject, patterns } = condition;
      return isOfEvent(subject) ? [[termOf(subject, patterns, rarity)]] : presenceClauses(subject);
    }
    case "call":
      return condition.args.slice(0, condition.strictArgs).flatMap(presenceClauses);
    case "search":
      return presenceClauses(condition.array);
    case "holds":
      return recurse(condition.operand);
    case "and":
      return condition.operands.flatMap(recurse);
    case "or":
      return clausesOfAlternatives(condition.operands.map(recurse), avoided);
    default:
      return [];
  }
}
