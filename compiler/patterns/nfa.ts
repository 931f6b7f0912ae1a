import { limits } from "../basics/limits.ts";
import { intersectSets, normalizeSet, rangesOf } from "./code-set.ts";
import { type Boundary, type CodeSet, maxCodePoint, type Pattern, PatternError } from "./pattern.ts";

/** An edge reads one character of a set, or asserts a boundary, or (with null) is free. */
type Label = CodeSet | Boundary | null;

export type Edge = [label: Label, to: number];

/** The edges out of each state. It starts in state 0 and accepts in state 1. */
export type Nfa = Edge[][];

function tooLarge(): never {
  throw new PatternError(`its automaton is past the limit of ${limits.automatonStates.toLocaleString("en")} states`);
}

function addState(nfa: Nfa): number {
  if (nfa.length >= limits.automatonStates) tooLarge();
  nfa.push([]);
  return nfa.length - 1;
}

/** Builds an automaton whose states are the values reachable from `start`. */
export function explore<S extends unknown[]>(
  start: S,
  edgesOf: (state: S) => [Label, S][],
  isAccepting: (state: S) => boolean,
): Nfa {
  const nfa: Nfa = [[], []];
  const numbers = new Map([[start.join(), 0]]);
  const queue: [S, number][] = [[start, 0]];
  let work = 0;
  for (const [state, number] of queue) {
    if (isAccepting(state)) nfa[number].push([null, 1]);
    for (const [label, target] of edgesOf(state)) {
      work += target.length + 1;
      if (work > limits.automatonStates * 200) tooLarge();
      const key = target.join();
      if (!numbers.has(key)) {
        numbers.set(key, addState(nfa));
        queue.push([target, nfa.length - 1]);
      }
      nfa[number].push([label, numbers.get(key)!]);
    }
  }
  return nfa;
}

function intersection(left: Nfa, right: Nfa): Nfa {
  return explore<[number, number]>(
    [0, 0],
    ([inLeft, inRight]) => {
      const edges: [Label, [number, number]][] = [];
      for (const [label, to] of right[inRight]) if (!Array.isArray(label)) edges.push([label, [inLeft, to]]);
      for (const [label, to] of left[inLeft]) {
        if (!Array.isArray(label)) edges.push([label, [to, inRight]]);
        for (const [other, otherTo] of right[inRight]) {
          const common = Array.isArray(label) && Array.isArray(other) ? intersectSets(label, other) : [];
          if (common.length > 0) edges.push([common, [to, otherTo]]);
        }
      }
      return edges;
    },
    ([inLeft, inRight]) => inLeft === 1 && inRight === 1,
  );
}

/** The subset construction, with acceptance turned round. */
function complement(nfa: Nfa): Nfa {
  function closure(states: number[]): number[] {
    const reached = new Set(states);
    for (const state of reached) for (const [label, to] of nfa[state]) if (label === null) reached.add(to);
    return [...reached].sort((left, right) => left - right);
  }
  function edgesOf(states: number[]): [CodeSet, number[]][] {
    const reading = states.flatMap((state) =>
      nfa[state].filter((edge): edge is [CodeSet, number] => Array.isArray(edge[0])),
    );
    const bounds = reading.flatMap(([set]) => set.map((code, index) => code + (index % 2)));
    const cuts = [...new Set([0, maxCodePoint + 1, ...bounds])].sort((left, right) => left - right);
    const byTarget = new Map<string, [CodeSet, number[]]>();
    cuts.slice(0, -1).forEach((code, index) => {
      const taken = reading.filter(([set]) => rangesOf(set).some(([first, last]) => code >= first && code <= last));
      const target = closure(taken.map(([, to]) => to));
      const [earlier = []] = byTarget.get(target.join()) ?? [];
      byTarget.set(target.join(), [normalizeSet([...earlier, code, cuts[index + 1] - 1]), target]);
    });
    return [...byTarget.values()];
  }
  return explore(closure([0]), edgesOf, (states) => !states.includes(1));
}

function embed(nfa: Nfa, inner: Nfa, from: number, to: number): void {
  const offset = nfa.length;
  for (const edges of inner) nfa[addState(nfa)] = edges.map(([label, target]) => [label, target + offset]);
  nfa[from].push([null, offset]);
  nfa[offset + 1].push([null, to]);
}

/** Adds no edge into `from` and none out of `to`, so that alternatives can share them. */
function connect(nfa: Nfa, pattern: Pattern, from: number, to: number, budget: { steps: number }): void {
  if (budget.steps < 0) tooLarge();
  budget.steps--;
  const append = (part: Pattern, state: number): number => {
    const next = addState(nfa);
    connect(nfa, part, state, next, budget);
    return next;
  };
  switch (pattern.kind) {
    case "set":
      return void nfa[from].push([pattern.set, to]);
    case "boundary":
      return void nfa[from].push([pattern.boundary, to]);
    case "either":
      return pattern.parts.forEach((part) => connect(nfa, part, from, to, budget));
    case "sequence": {
      if (pattern.parts.length === 0) return void nfa[from].push([null, to]);
      const beforeLast = pattern.parts.slice(0, -1).reduce((state, part) => append(part, state), from);
      return connect(nfa, pattern.parts.at(-1)!, beforeLast, to, budget);
    }
    case "both":
    case "complement": {
      const parts = ("part" in pattern ? [pattern.part] : pattern.parts).map((part) => buildNfa(part, budget));
      const inner = pattern.kind === "both" ? parts.reduce(intersection) : complement(parts[0]);
      budget.steps -= inner.length;
      return embed(nfa, inner, from, to);
    }
    case "repeat": {
      let state = from;
      for (let count = 0; count < (pattern.max === Infinity ? pattern.min : pattern.max); count++) {
        if (count >= pattern.min) nfa[state].push([null, to]);
        state = append(pattern.part, state);
      }
      if (pattern.max === Infinity) {
        const loop = addState(nfa);
        nfa[state].push([null, loop]);
        connect(nfa, pattern.part, loop, loop, budget);
        state = loop;
      }
      nfa[state].push([null, to]);
    }
  }
}

export function buildNfa(pattern: Pattern, budget = { steps: limits.automatonStates * 5 }): Nfa {
  const nfa: Nfa = [[], []];
  connect(nfa, pattern, 0, 1, budget);
  return nfa;
}
