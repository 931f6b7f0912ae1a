import { isArray } from "../values/fields.ts";
import type { Reader } from "../values/reader.ts";
import { textOf } from "../values/scalars.ts";
import { addToList, entryAt, type HashTable, hashTableOf } from "../collections/hash-table.ts";
import type { Clause, IndexPlan } from "./index-plan.ts";
import { createRoute, type Route } from "./route.ts";
import { wholeHash } from "../text/sample-hash.ts";
import { createWatcher } from "./watcher.ts";

/** A field with few values, which many rules test. */
interface Router {
  slot: number;
  isNumeric: boolean;
  /** Numbers the values that some group allows. */
  numbers: HashTable<number>;
  /** By the number of a value. */
  groupsAllowing: number[][];
  askedBy: Set<number>;
}

/** A node of a decision tree over the routers, which grows as events take it. It reads only routers that still matter. */
interface Fork {
  /** The groups that earlier routers have left. */
  live: number[];
  /** The router in question; or at a leaf, its route. */
  router: Router | null;
  route: Route | null;
  /** The numbers of the router's values met so far. An array gives several. */
  met: number[];
  /** For one more value, by its number. */
  children: Map<number, Fork>;
  /** The first texts met, and where each leads. Comparing a few is quicker than hashing. */
  texts: string[];
  childrenOfTexts: Fork[];
  /** For no more values. */
  next: Fork | null;
}

export interface RouteTree {
  plan: IndexPlan;
  routers: Router[];
  /** By group, and then in step with its units. */
  clauses: Clause[][][];
  root: Fork | null;
  /** Counts the parts of its nodes and routes. */
  weight: number;
}

/** Arrays of router values combine without end, so past this weight the tree starts afresh. */
const maxTreeWeight = 50_000;
const weightOfFork = 10;
const maxTextsOfFork = 12;
const longestTextOfFork = 100;

function createRouter({ groups, numeric }: IndexPlan, slot: number): Router {
  const allowing = new Map<number, number[]>();
  const askedBy = new Set<number>();
  groups.forEach(([routes], group) => {
    const [, wholes] = routes.find(([routed]) => routed === slot) ?? [];
    if (wholes) askedBy.add(group);
    for (const whole of wholes ?? []) addToList(allowing, wholeHash(whole), group);
  });
  const numbers = hashTableOf(new Map([...allowing.keys()].map((hash, number) => [hash, number])));
  return { slot, isNumeric: !!numeric?.slots.includes(slot), numbers, groupsAllowing: [...allowing.values()], askedBy };
}

export function createRouteTree(plan: IndexPlan): RouteTree {
  return { plan, routers: plan.routers.map((slot) => createRouter(plan, slot)), clauses: [], root: null, weight: 0 };
}

function routeFor(tree: RouteTree, live: number[]): Route {
  const watchers = live.flatMap((group) => {
    const [, units, readClauses] = tree.plan.groups[group]!;
    return (tree.clauses[group] ??= readClauses()).map((clauses, index) => createWatcher(units[index]!, clauses));
  });
  tree.weight += watchers.length;
  return createRoute(tree.plan, watchers);
}

/** `routers` are those that are still to be asked. */
function createFork(tree: RouteTree, live: number[], routers: Router[], met: number[]): Fork {
  const router = routers.find(({ askedBy }) => live.some((group) => askedBy.has(group))) ?? null;
  tree.weight += weightOfFork;
  const route = router ? null : routeFor(tree, live);
  return { live, router, route, met, children: new Map(), texts: [], childrenOfTexts: [], next: null };
}

function childFor(tree: RouteTree, fork: Fork, number: number): Fork {
  const { live, router, met } = fork;
  const matters = !met.includes(number) && router!.groupsAllowing[number]!.some((group) => live.includes(group));
  return matters ? createFork(tree, live, [router!], [...met, number]) : fork;
}

function afterRouter(tree: RouteTree, { live, router, met }: Fork): Fork {
  const allowed = new Set(met.flatMap((number) => router!.groupsAllowing[number]!));
  const left = live.filter((group) => allowed.has(group) || !router!.askedBy.has(group));
  return createFork(tree, left, tree.routers.slice(tree.routers.indexOf(router!) + 1), []);
}

function withRareValue(tree: RouteTree, fork: Fork, value: unknown): Fork {
  const text = textOf(value);
  if (text === null) return fork;
  const number = entryAt(fork.router!.numbers, wholeHash(text));
  const child = number === undefined ? fork : (fork.children.get(number) ?? childFor(tree, fork, number));
  if (number !== undefined) fork.children.set(number, child);
  if (text === value && fork.texts.length < maxTextsOfFork && text.length <= longestTextOfFork) {
    fork.texts.push(text);
    fork.childrenOfTexts.push(child);
  }
  return child;
}

function withValue(tree: RouteTree, fork: Fork, value: unknown): Fork {
  const { texts } = fork;
  if (typeof value === "string") {
    for (let index = 0; index < texts.length; index++) if (texts[index] === value) return fork.childrenOfTexts[index]!;
  }
  return withRareValue(tree, fork, value);
}

export function findRoute(tree: RouteTree, { fields }: Reader): Route {
  if (tree.root === null || tree.weight > maxTreeWeight + tree.plan.unitCount * weightOfFork) {
    tree.weight = 0;
    tree.root = createFork(tree, [...tree.plan.groups.keys()], tree.routers, []);
  }
  let fork = tree.root;
  while (fork.route === null) {
    const { slot, isNumeric } = fork.router!;
    const value = isNumeric ? tree.plan.numeric!.respell(fields[slot]) : fields[slot];
    if (isArray(value)) for (let index = 0; index < value.length; index++) fork = withValue(tree, fork, value[index]);
    else if (value !== null) fork = withValue(tree, fork, value);
    fork = fork.next ??= afterRouter(tree, fork);
  }
  return fork.route;
}
