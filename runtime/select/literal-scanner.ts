import { foldAt } from "../text/fold.ts";
import { type Selection, wake, type Watcher } from "./watcher.ts";

/**
 * An Aho-Corasick automaton over the low five bits of each folded character. That folds ASCII case for nothing and
 * keeps rows short. It also confuses some characters, so it may report a literal that is not there, but misses none.
 */
export interface LiteralScanner {
  /** 32 entries for each state: twice the next state, plus 1 if literals end there. A row fits a line of the cache. */
  transitions: Uint16Array | Uint32Array;
  /** By state: who watches for the literal that ends there. */
  watchers: (Watcher[] | undefined)[];
  /** By state: the next shorter suffix at which a literal ends, or 0. */
  shorter: Int32Array;
  shortest: number;
  longest: number;
  /** For a few literals the engine's own search is far quicker, and most texts then need no scan. */
  gate: RegExp | null;
}

/** All beyond ASCII shares the symbol of ^ and ~, so that a literal of one such character is seldom seen by mistake. */
function symbolAt(text: string, index: number): number {
  const folded = foldAt(text, index);
  return folded < 128 ? folded & 31 : 30;
}

const maxGatedLiterals = 16;

/** Alternatives of plain text, which cannot backtrack badly. */
function gateOf(literals: string[]): RegExp | null {
  if (literals.length > maxGatedLiterals || /[\ud800-\udfff]/.test(literals.join())) return null;
  const escape = (unit: string): string => `\\u{${unit.charCodeAt(0).toString(16)}}`;
  return new RegExp(literals.map((literal) => literal.replace(/[^]/g, escape)).join("|"), "iu");
}

/** Adds the states of one literal, and gives the last. */
function addToTrie(trie: Int32Array, watchers: LiteralScanner["watchers"], literal: string): number {
  let state = 0;
  for (let index = 0; index < literal.length; index++) {
    const edge = state * 32 + symbolAt(literal, index);
    if (trie[edge] === 0) trie[edge] = watchers.push(undefined) - 1;
    state = trie[edge]!;
  }
  return state;
}

/** Fills the trie's gaps with the edges of each state's longest suffix, and gives `shorter`. */
function linkSuffixes(trie: Int32Array, watchers: LiteralScanner["watchers"]): Int32Array {
  const fallback = new Int32Array(watchers.length);
  const shorter = new Int32Array(watchers.length);
  const queue = [0];
  for (let next = 0; next < queue.length; next++) {
    const state = queue[next]!;
    for (let symbol = 0; symbol < 32; symbol++) {
      const child = trie[state * 32 + symbol]!;
      const inherited = state === 0 ? 0 : trie[fallback[state]! * 32 + symbol]!;
      if (child === 0) {
        trie[state * 32 + symbol] = inherited;
      } else {
        fallback[child] = inherited;
        shorter[child] = watchers[inherited] ? inherited : shorter[inherited]!;
        queue.push(child);
      }
    }
  }
  return shorter;
}

function transitionsOf(
  trie: Int32Array,
  watchers: LiteralScanner["watchers"],
  shorter: Int32Array,
): Uint16Array | Uint32Array {
  const entries = shorter.map((suffix, state) => state * 2 + (watchers[state] || suffix ? 1 : 0));
  const transitions = new (watchers.length <= 0x8000 ? Uint16Array : Uint32Array)(watchers.length * 32);
  for (let at = 0; at < transitions.length; at++) transitions[at] = entries[trie[at]!]!;
  return transitions;
}

export function buildScanner(literals: Map<string, Watcher[]>): LiteralScanner {
  const lengths = [...literals.keys()].map(({ length }) => length).sort((left, right) => left - right);
  const trie = new Int32Array(lengths.reduce((sum, length) => sum + length, 1) * 32);
  const watchers: LiteralScanner["watchers"] = [undefined];
  for (const [literal, ofLiteral] of literals) {
    const state = addToTrie(trie, watchers, literal);
    watchers[state] = watchers[state]?.concat(ofLiteral) ?? ofLiteral;
  }
  const shorter = linkSuffixes(trie, watchers);
  const transitions = transitionsOf(trie, watchers, shorter);
  const gate = gateOf([...literals.keys()]);
  return { transitions, watchers, shorter, shortest: lengths[0]!, longest: lengths[lengths.length - 1]!, gate };
}

/** Nearly every text is ASCII and holds no literal, which a loop with no branch can show. */
function mayHoldLiteral({ transitions, longest }: LiteralScanner, text: string): boolean {
  const { length } = text;
  // Each step waits for the load of the one before, so two overlapping halves are scanned side by side.
  const offset = Math.max(length - longest + 1, 0) >> 1;
  let first = 0;
  let second = 0;
  let entries = 0;
  let codes = 0;
  for (let index = offset; index < length; index++) {
    const early = text.charCodeAt(index - offset);
    const late = text.charCodeAt(index);
    first = transitions[((first >> 1) << 5) | (early & 31)]!;
    second = transitions[((second >> 1) << 5) | (late & 31)]!;
    entries |= first | second;
    codes |= early | late;
  }
  return (entries & 1) !== 0 || codes >= 128;
}

function wakeForLiterals({ transitions, watchers, shorter }: LiteralScanner, text: string, selection: Selection): void {
  for (let index = 0, entry = 0; index < text.length; index++) {
    entry = transitions[((entry >> 1) << 5) | symbolAt(text, index)]!;
    for (let state = entry & 1 ? entry >> 1 : 0; state !== 0; state = shorter[state]!) {
      if (watchers[state]) wake(selection, watchers[state]!);
    }
  }
}

export function scanLiterals(scanner: LiteralScanner, text: string, selection: Selection): void {
  if (text.length < scanner.shortest) return;
  if (scanner.gate?.test(text) ?? mayHoldLiteral(scanner, text)) wakeForLiterals(scanner, text, selection);
}
