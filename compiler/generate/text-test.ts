import { literalTests } from "../ir/build.ts";
import type { LiteralKind, TextPattern } from "../ir/expression.ts";
import { unitedBlocks } from "../patterns/address-ranges.ts";
import type { AutomatonLogic } from "../patterns/regex.ts";
import { alternativesRegExp, chain, type Code, js } from "./code.ts";
import type { Scope } from "./scope.ts";

/** A runtime test of a text, with its second argument if it takes one. */
export interface TextCheck {
  test: Code;
  operand?: Code;
}

type Words = (string | number)[];

/** Up to this many literals of a kind are tested one by one, in line. */
const longestInlineList = 3;
/** Past this many, patterns are looked up and not tried in turn. */
const longestScannedList = 150;
/** Engines refuse a regular expression past some size. */
const maxRegExpLength = 4000;

const onText = ({ test, operand }: TextCheck): Code => (operand ? js`${test}(text, ${operand})` : js`${test}(text)`);

function textFunction(scope: Scope, words: Words, condition: Code): TextCheck {
  const shape = {
    parameters: [[js`text`, js`string`] as [Code, Code]],
    returns: js`boolean`,
    body: [js`return ${condition};`],
  };
  return { test: scope.function(["is", "listed", ...words], shape) };
}

function listConstant(scope: Scope, words: Words, texts: string[]): Code {
  return scope.constant([...words, "list"], js`${texts}`);
}

function inChunks(texts: string[]): string[][] {
  const chunks: string[][] = [];
  let room = 0;
  for (const text of texts) {
    if (text.length >= room) {
      chunks.push([]);
      room = maxRegExpLength;
    }
    chunks.at(-1)!.push(text);
    room -= text.length + 1;
  }
  return chunks;
}

function literalChecks(
  scope: Scope,
  words: Words,
  kind: LiteralKind,
  ignoreCase: boolean,
  texts: string[],
): (TextCheck | Code)[] {
  if (kind !== "equals" && texts.length > longestScannedList) {
    const fits = scope.runtime(literalTests[kind][Number(ignoreCase)]);
    const list = js`${scope.runtime("longList")}(${listConstant(scope, words, texts)}, ${fits}, ${kind === "wildcard"})`;
    return [{ test: scope.runtime("fitsLongList"), operand: scope.constant([...words, "patterns"], list) }];
  }
  // An engine's own folding may follow another version of Unicode, so it is trusted with ASCII alone.
  const suitsRegExp = (text: string): boolean => text.length < 200 && /^[\0-\x7f]+$/.test(text);
  if (kind === "contains" && (ignoreCase || texts.length > 1) && texts.every(suitsRegExp)) {
    return inChunks(texts).map((chunk) => ({
      test: scope.runtime("containsAny"),
      operand: scope.constant([...words, "parts"], alternativesRegExp(chunk, ignoreCase)),
    }));
  }
  if (kind === "equals" && texts.length > longestInlineList) {
    const list = listConstant(scope, words, texts);
    const set = ignoreCase ? js`${scope.runtime("foldedSet")}(${list})` : js`new Set(${list})`;
    return [
      {
        test: scope.runtime(ignoreCase ? "isInIgnoringCase" : "isIn"),
        operand: scope.constant([...words, "set"], set),
      },
    ];
  }
  const test = scope.runtime(literalTests[kind][Number(ignoreCase)]);
  if (texts.length <= longestInlineList) return texts.map((text) => ({ test, operand: js`${text}` }));
  return [js`${scope.runtime("anyOf")}(text, ${test}, ${listConstant(scope, words, texts)})`];
}

function automatonCheck(scope: Scope, words: Words, logic: AutomatonLogic): TextCheck {
  if (logic.kind === "automaton") {
    const operand = scope.constant([...words, "automaton"], js`${logic.automaton}`, scope.type("Automaton"));
    return { test: scope.runtime("accepts"), operand };
  }
  if (logic.kind === "none")
    return textFunction(scope, words, js`!${onText(automatonCheck(scope, words, logic.part))}`);
  const parts = logic.parts.map((part) => onText(automatonCheck(scope, words, part)));
  return textFunction(scope, words, chain(parts, logic.kind === "all" ? js` && ` : js` || `));
}

function literalTextsOf(patterns: TextPattern[], kind: LiteralKind, ignoreCase: boolean): string[] {
  const texts = patterns.flatMap((pattern) => {
    return pattern.kind === kind && pattern.ignoreCase === ignoreCase ? [pattern.text] : [];
  });
  return [...new Set(texts)];
}

/** With `shortcuts` off, each literal is tested on its own, against text folded beforehand. */
export function textCheckOf(scope: Scope, words: Words, patterns: TextPattern[], shortcuts: boolean): TextCheck {
  const checks: (TextCheck | Code)[] = [];
  for (const kind of ["equals", "prefix", "suffix", "contains", "wildcard"] as const) {
    for (const ignoreCase of [false, true]) {
      const texts = literalTextsOf(patterns, kind, ignoreCase);
      if (texts.length === 0) continue;
      const plainCheck = (literal: string): Code =>
        js`${scope.runtime(literalTests[kind][0])}(${ignoreCase ? js`${scope.runtime("foldText")}(text)` : js`text`}, ${literal})`;
      for (const check of shortcuts ? literalChecks(scope, words, kind, ignoreCase, texts) : texts.map(plainCheck))
        checks.push(check);
    }
  }
  const blocks = patterns.flatMap((pattern) => (pattern.kind === "blocks" ? [pattern.ranges] : []));
  if (blocks.length > 0) {
    const ranges = unitedBlocks(blocks);
    checks.push({ test: scope.runtime("isInRanges"), operand: scope.constant([...words, "ranges"], js`${ranges}`) });
  }
  for (const pattern of patterns)
    if (pattern.kind === "regex") checks.push(automatonCheck(scope, words, pattern.regex.logic));

  if (checks.length === 1 && "test" in checks[0]) return checks[0];
  const conditions = checks.map((check) => ("test" in check ? onText(check) : check));
  return textFunction(scope, words, conditions.length > 0 ? chain(conditions, js` || `) : js`false`);
}
