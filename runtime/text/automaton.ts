import { foldCodePoint } from "./fold.ts";

/** A nondeterministic automaton that starts in state 0 and accepts in state 1. */
export interface Automaton {
  /** Sets of code points, each as pairs of first and last. */
  sets: number[][];
  /** For each state, pairs of the set to read (-1 to read nothing) and the state to go to. */
  edges: number[][];
  ignoreCase: boolean;
  /** Made on first use. */
  run?: (text: string) => boolean;
}

/** With no more subsets than this remembered, a pattern whose full DFA explodes costs bounded memory. */
const maxRememberedSubsets = 256;

interface Subset {
  states: number[];
  /** The next subset for each ASCII character met so far. */
  next: (Subset | undefined)[];
  /** The answer for every continuation, where that is already certain. */
  verdict: boolean | null;
}

function inCodePointSet(set: number[], code: number): boolean {
  for (let at = 0; at < set.length; at += 2) if (code <= set[at + 1]) return code >= set[at];
  return false;
}

/** Simulates the automaton, and remembers the steps taken as a DFA. Each character costs at most one pass of the states. */
function automatonRunner({ sets, edges, ignoreCase }: Automaton): (text: string) => boolean {
  let current = new Int32Array(edges.length);
  let following = new Int32Array(edges.length);
  let count = 0;
  const visited = new Float64Array(edges.length);
  let visit = 0;
  const subsets = new Map<string, Subset>();
  const acceptsEverything = edges[1].some(
    (set, at) => at % 2 === 0 && edges[1][at + 1] === 1 && sets[set]?.[0] === 0 && sets[set][1] === 0x10ffff,
  );

  function enter(state: number, code: number): void {
    const out = edges[state];
    for (let at = 0; at < out.length; at += 2) {
      const isTaken = out[at] < 0 ? code < 0 : inCodePointSet(sets[out[at]], code);
      if (!isTaken || visited[out[at + 1]] === visit) continue;
      visited[out[at + 1]] = visit;
      following[count++] = out[at + 1];
    }
  }

  function settle(): void {
    for (let index = 0; index < count; index++) enter(following[index], -1);
    const spare = current;
    current = following;
    following = spare;
  }

  function step(code: number): void {
    const previousCount = count;
    const read = ignoreCase ? foldCodePoint(code) : code;
    count = 0;
    visit++;
    for (let index = 0; index < previousCount; index++) enter(current[index], read);
    settle();
  }

  function currentSubset(): Subset {
    const states = Array.from(current.slice(0, count).sort());
    const key = states.join();
    const verdict = count === 0 ? false : acceptsEverything && states.includes(1) ? true : null;
    if (!subsets.has(key)) subsets.set(key, { states, next: Array(128).fill(undefined), verdict });
    return subsets.get(key)!;
  }

  function simulate(text: string, index: number): boolean {
    while (index < text.length && count > 0) {
      const code = text.codePointAt(index)!;
      index += code > 0xffff ? 2 : 1;
      step(code);
    }
    return visited[1] === visit;
  }

  visited[0] = visit = count = 1;
  settle();
  const start = currentSubset();

  return (text) => {
    let subset = start;
    for (let index = 0; index < text.length; index++) {
      if (subset.verdict !== null) return subset.verdict;
      const code = text.charCodeAt(index);
      let next = code < 128 ? subset.next[code] : undefined;
      if (next === undefined) {
        for (count = 0; count < subset.states.length; count++) current[count] = subset.states[count];
        if (code >= 128 || subsets.size >= maxRememberedSubsets) return simulate(text, index);
        step(code);
        next = subset.next[code] = currentSubset();
      }
      subset = next;
    }
    return subset.states[0] === 1 || subset.states[1] === 1;
  };
}

export function accepts(text: string, automaton: Automaton): boolean {
  return (automaton.run ??= automatonRunner(automaton))(text);
}
