import { foldAt } from "../text/fold.ts";

/**
 * An Aho-Corasick automaton over the low five bits of each folded character. That folds ASCII case for nothing and
 * keeps rows short. It also confuses some characters, so it may report a literal that is not there, but misses none.
 */
export interface LiteralScanner {
  /** 32 entries for each state: twice the next state, plus 1 if literals end there. A row fits a line of the cache. */
  transitions: Uint16Array | Uint32Array;
  /** By state: the postings of the literal that ends there. */
  postings: (number[] | undefined)[];
  /** By state: the next shorter suffix at which a literal ends, or 0. */
  shorter: Int32Array;
  longest: number;
  /** For a few literals the engine's own search is far quicker, and most texts then need no scan. */
  gate: RegExp | null;
}

/** All beyond ASCII shares the symbol of ^ and ~, so that a literal of one such character is seldom seen by mistake. */
function symbolOf(folded: number): number {
  return folded < 128 ? folded & 31 : 30;
}

const maxGatedLiterals = 12;

/** Alternatives of plain text, which cannot backtrack badly. */
function gateOf(literals: string[]): RegExp | null {
  if (literals.length > maxGatedLiterals || /[\ud800-\udfff]/.test(literals.join())) return null;
  const escape = (unit: string): string => `\\u{${unit.charCodeAt(0).toString(16)}}`;
  return new RegExp(literals.map((literal) => literal.replace(/[^]/g, escape)).join("|"), "iu");
}

export function buildScanner(literals: Map<string, number[]>): LiteralScanner {
  let capacity = 1;
  for (const literal of literals.keys()) capacity += literal.length;
  const trie = new Int32Array(capacity * 32);
  const postings: (number[] | undefined)[] = [undefined];
  for (const [literal, ofLiteral] of literals) {
    let state = 0;
    for (let index = 0; index < literal.length; index++) {
      const edge = state * 32 + symbolOf(foldAt(literal, index));
      if (trie[edge] === 0) {
        trie[edge] = postings.length;
        postings.push(undefined);
      }
      state = trie[edge]!;
    }
    postings[state] = postings[state]?.concat(ofLiteral) ?? ofLiteral;
  }

  const fallback = new Int32Array(postings.length);
  const shorter = new Int32Array(postings.length);
  const queue = [0];
  for (const state of queue) {
    for (let symbol = 0; symbol < 32; symbol++) {
      const child = trie[state * 32 + symbol]!;
      const inherited = state === 0 ? 0 : trie[fallback[state]! * 32 + symbol]!;
      if (child === 0) {
        trie[state * 32 + symbol] = inherited;
      } else {
        fallback[child] = inherited;
        shorter[child] = postings[inherited] ? inherited : shorter[inherited]!;
        queue.push(child);
      }
    }
  }

  const transitions = new (postings.length <= 0x8000 ? Uint16Array : Uint32Array)(postings.length * 32);
  for (let at = 0; at < transitions.length; at++) {
    const state = trie[at]!;
    transitions[at] = state * 2 + (postings[state] || shorter[state] ? 1 : 0);
  }
  const longest = [...literals.keys()].reduce((most, { length }) => Math.max(most, length), 0);
  return { transitions, postings, shorter, longest, gate: gateOf([...literals.keys()]) };
}

type Report = (postings: number[] | undefined) => void;

/** Below this length a scan is quicker than a call of the gate. */
const shortestGatedText = 24;

function symbolAt(text: string, index: number): number {
  const code = text.charCodeAt(index);
  return code < 128 ? code & 31 : symbolOf(foldAt(text, index));
}

function reportEnds({ postings, shorter }: LiteralScanner, entry: number, report: Report): void {
  for (let state = entry >> 1; state !== 0; state = shorter[state]!) report(postings[state]);
}

export function scanLiterals(scanner: LiteralScanner, text: string, report: Report): void {
  const { transitions, gate, longest } = scanner;
  const { length } = text;
  if (gate !== null && length >= shortestGatedText && !gate.test(text)) return;
  // Each step waits for the load of the one before, so two overlapping halves are scanned side by side.
  const offset = Math.max(length - longest + 1, 0) >> 1;
  let first = 0;
  let second = 0;
  for (let index = 0; index + offset < length; index++) {
    first = transitions[((first >> 1) << 5) | symbolAt(text, index)]!;
    second = transitions[((second >> 1) << 5) | symbolAt(text, index + offset)]!;
    if (first & 1) reportEnds(scanner, first, report);
    if (second & 1) reportEnds(scanner, second, report);
  }
}
