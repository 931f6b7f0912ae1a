import { asciiClasses, intersectSets, invertSet, normalizeSet } from "./code-set.ts";
import { type Edge, explore, type Nfa } from "./nfa.ts";
import type { Boundary, CodeSet } from "./pattern.ts";

// What can stand on either side of a position, as bits.
const edgeOfText = 1;
const wordCharacter = 2;
const newline = 4;
const otherCharacter = 8;
const lastNewline = 16;
const anything = 31;

const characterKinds: [kind: number, set: CodeSet][] = [
  [wordCharacter, asciiClasses.w],
  [newline, [10, 10]],
  [lastNewline, [10, 10]],
  [otherCharacter, invertSet(normalizeSet([...asciiClasses.w, 10, 10]))],
];

/** What may come next, for the boundary to hold after `previous`. */
function allowedAfter(boundary: Boundary, previous: number): number {
  if (boundary === "start") return previous === edgeOfText ? anything : 0;
  if (boundary === "end") return edgeOfText;
  if (boundary === "lineEnd") return edgeOfText | lastNewline;
  return (previous === wordCharacter) === (boundary === "word") ? anything & ~wordCharacter : wordCharacter;
}

/** Builds boundaries into the states: each also knows the kind of the last character, and the kinds that may follow. */
export function withoutBoundaries(nfa: Nfa): Nfa {
  if (!nfa.some((edges) => edges.some(([label]) => typeof label === "string"))) return nfa;
  type State = [state: number, previous: number, allowed: number];
  return explore<State>(
    [0, edgeOfText, anything],
    ([state, previous, allowed]) =>
      nfa[state].flatMap(([label, to]): [Edge[0], State][] => {
        if (!Array.isArray(label)) {
          const narrowed = label === null ? allowed : allowed & allowedAfter(label, previous);
          return narrowed ? [[null, [to, previous, narrowed]]] : [];
        }
        return characterKinds.flatMap(([kind, set]): [CodeSet, State][] => {
          const common = allowed & kind ? intersectSets(label, set) : [];
          return common.length > 0
            ? [
                [
                  common,
                  [to, kind === wordCharacter ? kind : otherCharacter, kind === lastNewline ? edgeOfText : anything],
                ],
              ]
            : [];
        });
      }),
    ([state, , allowed]) => state === 1 && (allowed & edgeOfText) !== 0,
  );
}
