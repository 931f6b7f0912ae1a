// Lineage by `process.entity_id`, which is never used again for another process.
import type { Host, Machine, StartMachine } from "../state/machine.ts";
import { createTable } from "../collections/table.ts";
import { type Lineage, type LineageReader, lineageVisit, processFacts, processKey, withTracker } from "./lineage.ts";

/** Learns each process's parent. It runs before the rules, as if it were one. */
export function processTree(host: Host, identify: Lineage["identify"]): Machine {
  const parents = createTable<string>(host.maxKeys, host.evict);
  (host.reader as LineageReader).parents = parents;
  return {
    ...parents,
    visitsOf: (stages, source) => [lineageVisit(stages, source)],
    take() {
      const [hostName, id, parentId] = processFacts(host, identify);
      if (id !== null && parentId !== null && id !== parentId)
        parents.set(processKey(hostName, id)!, processKey(hostName, parentId)!);
    },
  };
}

/** Deeper than any real tree of processes. Past it a walk only reads, which is far cheaper. */
const maxLinksRefreshed = 64;

export function entityLineage(host: Host, lineage: Lineage, startRule: StartMachine): Machine {
  /** For each process, the relations whose query it has fitted. */
  const marks = createTable<number[]>(host.maxKeys, host.evict);
  let process: string | null = null;

  function isMarked(id: string, relation: number): boolean {
    const relations = marks.get(id);
    // An ancestor that is still asked about must not become the stalest.
    if (relations) marks.set(id, relations);
    return !!relations?.includes(relation);
  }

  function isRelated(relation: number): boolean {
    const [kind] = lineage.relations[relation];
    if (process === null || marks.size() === 0) return false;
    if (kind === "event") return isMarked(process, relation);
    const { parents } = host.reader as LineageReader;
    // Brent's method: false links can form a cycle, which the walk finds by meeting its last landmark again.
    let landmark = process;
    for (
      let id = process, steps = 1, parent;
      (parent = parents.get(id)) !== undefined && parent !== landmark;
      id = parent, steps++
    ) {
      if (steps <= maxLinksRefreshed) parents.set(id, parent);
      if (parent !== process && isMarked(parent, relation)) return true;
      if (kind === "child") break;
      if ((steps & (steps - 1)) === 0) landmark = parent;
    }
    return false;
  }

  return withTracker(
    host,
    lineage,
    {
      ...marks,
      isRelated,
      focus() {
        const [hostName, id] = processFacts(host, lineage.identify);
        process = processKey(hostName, id);
      },
      mark(relation) {
        if (process !== null) marks.set(process, [...new Set(marks.get(process)).add(relation)]);
      },
    },
    startRule,
  );
}
