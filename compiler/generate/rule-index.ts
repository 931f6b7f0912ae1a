import type { Term } from "../plan/requirements.ts";
import type { RuleIndex } from "../plan/rule-index.ts";
import { type Code, js, unread } from "./code.ts";
import type { Scope } from "./scope.ts";
import type { Slots } from "./slots.ts";

/** The plan is wrapped in a function, so that loading the module does not build it. */
export function generateIndex(scope: Scope, slots: Slots, { routers, units }: RuleIndex): Code {
  const numericSlots = new Set<number>();

  function termOf({ field, wholes, parts, endings, isAnyValue, hasNumbers }: Term): unknown[] {
    const slot = slots.slotOf(field);
    if (isAnyValue) return [slot];
    if (hasNumbers) numericSlots.add(slot);
    const distinct = [...new Set(wholes)];
    const list = distinct.length > 2 && scope.known(`wholes ${JSON.stringify(distinct)}`);
    const term = [
      slot,
      list ? js`${scope.runtime("listedTexts")}(${list}).equals!` : distinct,
      [...new Set(parts)],
      [...new Set(endings)],
    ];
    if (endings.length > 0) return term;
    return term.slice(0, parts.length > 0 ? -1 : -2);
  }

  // Most groups share some of their routes.
  const routeOf = (term: Term): Code =>
    scope.constant(["route", ...term.field.path], js`${termOf(term)}`, scope.type("Term"));
  const groups = new Map<string, { routes: Code; members: number[] }>();
  units.forEach((unit, member) => {
    const routes = js`${unit.routes.map((term) => (term.wholes.length > 2 ? termOf(term) : routeOf(term)))}`;
    if (!groups.has(routes.text)) groups.set(routes.text, { routes, members: [] });
    groups.get(routes.text)!.members.push(member);
  });
  const groupPlans = [...groups.values()].map(({ routes, members }) => [
    routes,
    members,
    unread(members.map((member) => units[member].clauses.map((clause) => clause.map(termOf)))),
  ]);
  const plan = {
    routers: routers.map((field) => slots.slotOf(field)),
    numeric:
      numericSlots.size > 0 ? { slots: [...numericSlots], respell: scope.runtime("withUsualSpellings") } : undefined,
    groups: groupPlans,
    unitCount: units.length,
    slotCount: slots.count,
  };
  const planFunction = scope.function(["index", "plan"], {
    parameters: [],
    returns: scope.type("IndexPlan"),
    body: [js`return ${plan};`],
  });
  return js`${scope.runtime("ruleIndex")}(${planFunction})`;
}
