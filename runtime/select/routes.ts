import { isArray } from "../values/fields.ts";
import type { Reader } from "../values/reader.ts";
import { textOf } from "../values/scalars.ts";
import { buildFieldTables, type FieldTables } from "./field-tables.ts";
import { type IndexPlan, type Term, wholeValueHash } from "./index-plan.ts";

export const lookUpPresence = 1;
export const lookUpWholes = 2;
export const lookUpParts = 4;

export interface Probe {
  read: (reader: Reader) => unknown;
  tables: FieldTables;
  lookups: number;
}

/** What to look for in events with one combination of router values. */
export interface Route {
  probes: Probe[];
  /** By unit: a bit for each clause that must hold; 0 if the unit is ruled out or has no clause. */
  needs: Uint8Array;
  /** The units that no clause narrows. */
  always: number[];
}

/** A trie over the router values that an event has. Values that no rule names are passed over. */
interface RouteNode {
  valueIds: number[];
  children: Map<number, RouteNode>;
  route: Route | null;
}

/** Arrays of router values combine without end, so past this many nodes the trie starts afresh. */
const maxRouteNodes = 4096;

function lookupsOf([, wholes, parts]: Term): number {
  return wholes ? (wholes.length > 0 ? lookUpWholes : 0) | (parts ? lookUpParts : 0) : lookUpPresence;
}

function buildRoute(plan: IndexPlan, tables: FieldTables[], live: number[]): Route {
  const lookups = plan.fields.map(() => 0);
  for (const unit of live) for (const term of plan.units[unit][1][0] ?? []) lookups[term[0]] |= lookupsOf(term);
  const needs = new Uint8Array(plan.units.length);
  for (const unit of live) {
    // A later clause counts only where its lookups are made anyway, for some unit's first.
    plan.units[unit][1].forEach((clause, place) => {
      if (clause.every((term) => (lookupsOf(term) & ~lookups[term[0]]) === 0)) needs[unit] |= 1 << place;
    });
  }
  const probes = plan.fields.map((read, field) => ({ read, tables: tables[field], lookups: lookups[field] }));
  return { probes: probes.filter((probe) => probe.lookups), needs, always: live.filter((unit) => !needs[unit]) };
}

/** Routes are built when first taken: a module meets few of the combinations that its rules allow. */
export function createRouter(plan: IndexPlan): (reader: Reader) => Route {
  const tables = buildFieldTables(plan);
  const idsByHash = plan.fields.slice(0, plan.routers).map(() => new Map<number, number>());
  let idCount = 0;
  const allowedIds = plan.units.map(([routes]) =>
    routes.map(([field, wholes]) =>
      wholes!.map(wholeValueHash).map((hash) => {
        if (!idsByHash[field].has(hash)) idsByHash[field].set(hash, idCount++);
        return idsByHash[field].get(hash)!;
      }),
    ),
  );
  const root: RouteNode = { valueIds: [], children: new Map(), route: null };
  let nodeCount = 0;

  function descend(node: RouteNode, field: number, value: unknown): RouteNode {
    const text = textOf(value);
    const id = text === null ? undefined : idsByHash[field].get(wholeValueHash(text));
    if (id === undefined) return node;
    let child = node.children.get(id);
    if (child === undefined) {
      if (node.valueIds.includes(id)) return node;
      node.children.set(id, (child = { valueIds: [...node.valueIds, id], children: new Map(), route: null }));
      nodeCount++;
    }
    return child;
  }

  function routeOf({ valueIds }: RouteNode): Route {
    const held = new Set(valueIds);
    const isLive = (unit: number): boolean => allowedIds[unit].every((ids) => ids.some((id) => held.has(id)));
    return buildRoute(plan, tables, [...allowedIds.keys()].filter(isLive));
  }

  return (reader) => {
    if (nodeCount > maxRouteNodes) {
      root.children.clear();
      nodeCount = 0;
    }
    let node = root;
    for (let field = 0; field < plan.routers; field++) {
      const value = plan.fields[field](reader);
      if (!isArray(value)) node = descend(node, field, value);
      else for (let index = 0; index < value.length; index++) node = descend(node, field, value[index]);
    }
    return (node.route ??= routeOf(node));
  };
}
