// Lineage by `process.entity_id`, which is never used again for another process.
import { createTable } from "../collections/table.ts";
import type { Host, Machine, StartMachine } from "../state/machine.ts";
import { type Lineage, type LineageReader, lineageVisit, processFacts, processKey, withTracker } from "./lineage.ts";

/** Learns each process's parent. It runs before the rules, as if it were one. */
export function processTree(host: Host, identify: Lineage["identify"]): Machine {
  const reader = host.reader as LineageReader;

  function relink(id: string): void {
    if (reader.walked.has(id)) reader.walked = new Set();
  }

  const parents = createTable<string>(host.capacity, (_, id) => {
    relink(id);
    host.evict();
  });
  reader.parents = parents;
  reader.walked = new Set();
  return {
    visitsOf: (stages, source) => [lineageVisit(stages, source)],
    ...parents,
    end() {
      parents.end();
      reader.walked = new Set();
    },
    take() {
      const [hostName, id, parentId] = processFacts(host, identify);
      if (id === null || parentId === null || id === parentId) return;
      const child = processKey(hostName, id)!;
      const parent = processKey(hostName, parentId)!;
      if (parents.get(child) !== parent) relink(child);
      parents.set(child, parent);
    },
  };
}

/** Deeper than most real trees of processes. Up to here a walk keeps its links fresh; past it, it remembers its answer. */
const nearAncestors = 32;

export function entityLineage(host: Host, lineage: Lineage, startRule: StartMachine): Machine {
  const reader = host.reader as LineageReader;
  /** For each process, the relations whose query it has fitted. */
  const marks = createTable<number[]>(host.capacity, (_, id) => {
    forgetAnswersOf(id);
    host.evict();
  });
  /** By relation and process: the nearest marked one of itself and its ancestors. True while `walked` is the tree's. */
  let answers = lineage.relations.map(() => new Map<string, string | null>());
  let walked: Set<string> | undefined;
  let process: string | null = null;

  function forgetAnswersOf(id: string): void {
    answers = answers.map((known) => (known.has(id) ? new Map() : known));
  }

  function isMarked(id: string, relation: number): boolean {
    const relations = marks.get(id);
    // An ancestor that is still asked about must not become the stalest.
    if (relations) marks.set(id, relations);
    return !!relations?.includes(relation);
  }

  function nearestMarked(start: string, relation: number): string | null {
    if (reader.walked.size > host.capacity) reader.walked = new Set();
    if (walked !== reader.walked) answers = answers.map(() => new Map());
    walked = reader.walked;
    const known = answers[relation]!;
    const path: string[] = [];
    let id: string | undefined = start;
    while (id !== undefined && !known.has(id)) {
      // Set at once, so that false links which form a cycle end the walk.
      known.set(id, null);
      path.push(id);
      if (marks.get(id)?.includes(relation)) known.set(id, id);
      else id = reader.parents.get(id);
    }
    const nearest = id === undefined ? null : known.get(id)!;
    for (const step of path) {
      known.set(step, nearest);
      walked.add(step);
    }
    return nearest;
  }

  function isRelated(relation: number): boolean {
    const [kind] = lineage.relations[relation]!;
    if (process === null || marks.entryCount() === 0) return false;
    if (kind === "event") return isMarked(process, relation);
    const { parents } = reader;
    let id = process;
    for (let steps = 0; steps < nearAncestors; steps++) {
      const parent = parents.get(id);
      if (parent === undefined || parent === process) return false;
      parents.set(id, parent);
      if (isMarked(parent, relation)) return true;
      if (kind === "child") return false;
      id = parent;
    }
    const nearest = nearestMarked(id, relation);
    return nearest !== null && nearest !== process && isMarked(nearest, relation);
  }

  return withTracker(
    host,
    lineage,
    {
      isRelated,
      ...marks,
      focus() {
        const [hostName, id] = processFacts(host, lineage.identify);
        process = processKey(hostName, id);
      },
      mark(relation) {
        if (process === null) return;
        const relations = marks.get(process) ?? [];
        const isNew = !relations.includes(relation);
        if (isNew) forgetAnswersOf(process);
        marks.set(process, isNew ? [...relations, relation] : relations);
      },
    },
    startRule,
  );
}
