import type { Automaton } from "../../runtime/text/automaton.ts";
import { withoutBoundaries } from "./boundaries.ts";
import { buildNfa, type Nfa } from "./nfa.ts";
import { type CodeSet, maxCodePoint, type Pattern } from "./pattern.ts";
import { requiredTexts } from "./required-texts.ts";

/** `&`, `|` and `~` at the top of a pattern stay logic between automata, which need no DFA however they nest. */
export type AutomatonLogic =
  | { kind: "automaton"; automaton: Automaton }
  | { kind: "all" | "any"; parts: AutomatonLogic[] }
  | { kind: "none"; part: AutomatonLogic };

export interface CompiledRegex {
  logic: AutomatonLogic;
  /** Every match contains one of these; null if none is known. */
  required: string[] | null;
}

function isLogical(pattern: Pattern): boolean {
  return (
    pattern.kind === "both" ||
    pattern.kind === "complement" ||
    (pattern.kind === "either" && pattern.parts.some(isLogical))
  );
}

const acceptingState = 1;

const holdsEveryCharacter = ([first, last]: CodeSet): boolean => first === 0 && last === maxCodePoint;

function toAutomaton(nfa: Nfa, ignoreCase: boolean): Automaton {
  const sets = new Map<string, number>();
  function indexOf(set: CodeSet): number {
    const key = set.join();
    if (!sets.has(key)) sets.set(key, sets.size);
    return sets.get(key)!;
  }
  // A state that loops on every character and may then accept settles the answer, which the runtime sees at state 1.
  const isSettled = (state: number): boolean =>
    nfa[state].some(([label, to]) => label === null && to === acceptingState) &&
    nfa[state].some(([label, to]) => to === state && Array.isArray(label) && holdsEveryCharacter(label));
  const edges = nfa.map((out) => out.flatMap(([label, to]) => [label === null ? -1 : indexOf(label as CodeSet), to]));
  if (nfa.every((out, state) => isSettled(state) || out.every(([, to]) => to !== acceptingState)))
    edges[acceptingState] = [indexOf([0, maxCodePoint]), acceptingState];
  return { sets: [...sets.keys()].map((key) => (key ? key.split(",").map(Number) : [])), edges, ignoreCase };
}

function toLogic(pattern: Pattern, ignoreCase: boolean): AutomatonLogic {
  if (pattern.kind === "complement") return { kind: "none", part: toLogic(pattern.part, ignoreCase) };
  if (isLogical(pattern) && "parts" in pattern) {
    return {
      kind: pattern.kind === "both" ? "all" : "any",
      parts: pattern.parts.map((part) => toLogic(part, ignoreCase)),
    };
  }
  return { kind: "automaton", automaton: toAutomaton(withoutBoundaries(buildNfa(pattern)), ignoreCase) };
}

export function compileRegex(pattern: Pattern, ignoreCase: boolean): CompiledRegex {
  return { logic: toLogic(pattern, ignoreCase), required: requiredTexts(pattern) };
}
