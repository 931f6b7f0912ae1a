import { isArray } from "../values/fields.ts";
import type { Reader } from "../values/reader.ts";
import { textOf } from "../values/scalars.ts";
import { type HashTable, hashTableOf, listAt } from "./hash-table.ts";
import { addPosting, type IndexPlan, wholeValueHash } from "./index-plan.ts";
import { buildRoute, type IndexedUnit, type Region, type Route } from "./route.ts";

/** A node of a decision tree over the routers, which grows as events take it. It reads only routers that still matter. */
interface Fork {
  /** The groups that earlier routers have left. */
  live: number[];
  region: Region;
  /** The router in question; or at a leaf, its route. */
  field: number;
  route: Route | null;
  /** The router's values met so far, each as the list of groups that allow it. An array gives several. */
  met: number[][];
  /** For one more value: in step with `keys`, which are few. */
  keys: number[][];
  children: Fork[];
  /** For no more values. */
  next: Fork | null;
  /** The last value and where it led, since the next event's is most often the same. */
  lastText: string | null;
  lastChild: Fork | null;
}

/** Arrays of router values combine without end, so past this many nodes the tree starts afresh. */
const maxForks = 4096;
const longestRouterText = 100;
const routersOfRegion = 2;
/** A region's tables take the memory of many nodes. */
const forksPerRegion = 16;

export function createRouter(plan: IndexPlan): (reader: Reader) => Route {
  const { routers, groups, numeric } = plan;
  const allowing = routers.map(() => new Map<number, number[]>());
  const askedBy = routers.map(() => new Set<number>());
  groups.forEach(([routes], group) => {
    for (const [slot, wholes] of routes) {
      askedBy[routers.indexOf(slot)]!.add(group);
      for (const whole of wholes!) addPosting(allowing[routers.indexOf(slot)]!, wholeValueHash(whole), group);
    }
  });
  const tables: HashTable[] = allowing.map(hashTableOf);
  const isNumeric = routers.map((slot) => !!numeric?.slots.includes(slot));
  const asks = (group: number, field: number): boolean => askedBy[field]!.has(group);
  const unitsOfGroup: IndexedUnit[][] = [];
  let forkCount = 0;

  function unitsOf(group: number): IndexedUnit[] {
    const [, units, readClauses] = groups[group]!;
    return (unitsOfGroup[group] ??= readClauses().map((clauses, index) => [units[index]!, clauses]));
  }

  function forkOf(region: Region, live: number[], field: number, met: number[][]): Fork {
    while (field < routers.length && !live.some((group) => asks(group, field))) field++;
    forkCount++;
    return {
      region,
      live,
      field,
      route: field < routers.length ? null : buildRoute(plan, region, live.flatMap(unitsOf)),
      met,
      keys: [],
      children: [],
      next: null,
      lastText: null,
      lastChild: null,
    };
  }

  function withValue(fork: Fork, value: unknown): Fork {
    const text = textOf(value);
    if (text === null) return fork;
    if (text !== fork.lastText) {
      fork.lastChild = childFor(fork, text);
      fork.lastText = text.length <= longestRouterText ? text : null;
    }
    return fork.lastChild!;
  }

  function childFor(fork: Fork, text: string): Fork {
    const key = listAt(tables[fork.field]!, wholeValueHash(text));
    if (key === undefined) return fork;
    const { keys, children } = fork;
    for (let index = 0; index < keys.length; index++) if (keys[index] === key) return children[index]!;
    keys.push(key);
    children.push(fork.met.includes(key) ? fork : forkOf(fork.region, fork.live, fork.field, [...fork.met, key]));
    return children[children.length - 1]!;
  }

  function regionOf(live: number[]): Region {
    forkCount += forksPerRegion;
    return { live: () => live.flatMap(unitsOf), tables: new Map() };
  }

  function afterRouter({ region, live, field, met }: Fork): Fork {
    const allowed = new Set(met.flat());
    const left = live.filter((group) => allowed.has(group) || !asks(group, field));
    return forkOf(field < routersOfRegion ? regionOf(left) : region, left, field + 1, []);
  }

  let root: Fork | null = null;
  return (reader) => {
    if (root === null || forkCount > maxForks) {
      forkCount = 0;
      root = forkOf(regionOf([...groups.keys()]), [...groups.keys()], 0, []);
    }
    let fork = root;
    while (fork.route === null) {
      const written = reader.fields[routers[fork.field]!];
      const value = isNumeric[fork.field] ? numeric!.respell(written) : written;
      if (isArray(value)) for (let index = 0; index < value.length; index++) fork = withValue(fork, value[index]);
      else if (value !== null) fork = withValue(fork, value);
      fork = fork.next ??= afterRouter(fork);
    }
    return fork.route;
  };
}
