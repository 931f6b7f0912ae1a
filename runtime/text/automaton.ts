import { foldCodePoint } from "./fold.ts";
import { createSkip, type Skip } from "./skip.ts";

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

/** After so many characters in a row that change nothing, as under a `.*`, the rest of them are skipped. */
const staysBeforeSkip = 12;
/** Making a skip takes a step for each ASCII character. */
const maxSkips = 16;

const asciiCount = 128;
/** In the table of steps: one that has not been taken yet, and those after which the answer is certain. */
const untakenStep = 0;
const sureAccept = -1;
const sureReject = -2;

function inCodePointSet(set: number[], code: number): boolean {
  for (let at = 0; at < set.length; at += 2) if (code <= set[at + 1]!) return code >= set[at]!;
  return false;
}

function loopsOnEverything({ sets, edges }: Automaton, state: number): boolean {
  const lastCodePoint = 0x10ffff;
  const out = edges[state]!;
  for (let at = 0; at < out.length; at += 2) {
    const [first, last] = sets[out[at]!] ?? [];
    if (out[at + 1] === state && first === 0 && last === lastCodePoint) return true;
  }
  return false;
}

/** Simulates the automaton, and remembers the steps taken as a DFA. Each character costs at most one pass of the states. */
function automatonRunner(automaton: Automaton): (text: string) => boolean {
  const acceptingState = 1;
  const lastSingleUnit = 0xffff;
  const { sets, edges, ignoreCase } = automaton;
  let current = new Int32Array(edges.length);
  let following = new Int32Array(edges.length);
  let count = 0;
  const visited = new Float64Array(edges.length);
  let visit = 0;
  /** The sets of states met so far. Each has a row of `steps`, but for the first, which stands for none. */
  const subsets: number[][] = [[]];
  const rowsOfSubsets = new Map<string, number>();
  /** At a row plus an ASCII character: the next row. */
  let steps = new Int32Array(asciiCount * 4);
  const skipsOfRows = new Map<number, Skip>();
  const acceptsEverything = loopsOnEverything(automaton, acceptingState);

  /** Follows the edges that read the code, or with -1, those that read nothing. */
  function enter(state: number, code: number): void {
    const out = edges[state]!;
    for (let at = 0; at < out.length; at += 2) {
      const set = out[at]!;
      const isTaken = set < 0 ? code < 0 : inCodePointSet(sets[set]!, code);
      if (!isTaken) continue;
      const target = out[at + 1]!;
      if (visited[target] === visit) continue;
      visited[target] = visit;
      following[count++] = target;
    }
  }

  function settle(): void {
    for (let index = 0; index < count; index++) enter(following[index]!, -1);
    const spare = current;
    current = following;
    following = spare;
  }

  function step(code: number): void {
    const previousCount = count;
    const read = ignoreCase ? foldCodePoint(code) : code;
    count = 0;
    visit++;
    for (let index = 0; index < previousCount; index++) enter(current[index]!, read);
    settle();
  }

  const currentStates = (): number[] => Array.from(current.slice(0, count).sort());

  function turnToRow(row: number): void {
    const states = subsets[row / asciiCount]!;
    for (count = 0; count < states.length; count++) current[count] = states[count]!;
  }

  function currentRow(): number {
    const states = currentStates();
    if (count === 0) return sureReject;
    if (acceptsEverything && states.includes(acceptingState)) return sureAccept;
    const key = states.join();
    if (!rowsOfSubsets.has(key)) rowsOfSubsets.set(key, (subsets.push(states) - 1) * asciiCount);
    if (subsets.length * asciiCount > steps.length) {
      const longer = new Int32Array(steps.length * 2);
      longer.set(steps);
      steps = longer;
    }
    return rowsOfSubsets.get(key)!;
  }

  function simulate(text: string, index: number): boolean {
    while (index < text.length && count > 0) {
      const code = text.codePointAt(index)!;
      index += code > lastSingleUnit ? 2 : 1;
      step(code);
    }
    return visited[acceptingState] === visit;
  }

  function addSkip(row: number): Skip | undefined {
    if (skipsOfRows.size >= maxSkips) return undefined;
    const skip = createSkip((code) => {
      turnToRow(row);
      step(code);
      return rowsOfSubsets.get(currentStates().join()) === row;
    });
    skipsOfRows.set(row, skip);
    return skip;
  }

  // The first visit reaches state 0, which `following` holds already.
  count = 1;
  visit = 1;
  visited[0] = visit;
  settle();
  const start = currentRow();

  return (text) => {
    let row = start;
    let stays = 0;
    for (let index = 0; index < text.length && row > 0;) {
      const code = text.charCodeAt(index);
      let next = code < asciiCount ? steps[row + code]! : untakenStep;
      if (next === untakenStep) {
        turnToRow(row);
        if (code >= asciiCount || subsets.length > maxRememberedSubsets) return simulate(text, index);
        step(code);
        next = currentRow();
        steps[row + code] = next;
      }
      index++;
      if (next !== row) {
        row = next;
        stays = 0;
      } else if (++stays === staysBeforeSkip) {
        index = (skipsOfRows.get(row) ?? addSkip(row))?.(text, index) ?? index;
      }
    }
    if (row < 0) return row === sureAccept;
    // The states ascend, so only state 0 can stand before the accepting one.
    const states = subsets[row / asciiCount]!;
    return states[0] === acceptingState || states[1] === acceptingState;
  };
}

export function accepts(text: string, automaton: Automaton): boolean {
  automaton.run ??= automatonRunner(automaton);
  return automaton.run(text);
}
