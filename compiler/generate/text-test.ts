import { foldText } from "../../runtime/text/fold.ts";
import { literalTests } from "../ir/build.ts";
import type { LiteralKind, RuntimeName, TextPattern } from "../ir/expression.ts";
import { unitedBlocks } from "../patterns/address-ranges.ts";
import type { AutomatonLogic } from "../patterns/regex.ts";
import { chain, type Code, js, regExpOf, unread } from "./code.ts";
import type { Scope, Words } from "./scope.ts";

/** A list of fewer characters costs the engine less to read than a function costs it to skip. */
const leastLengthToSkip = 150;

/** A test of a text: a function, with its second argument if it takes one. */
export interface TextCheck {
  test: Code;
  operand?: Code;
  /** The same as one would write it for a string. */
  inline?: (text: Code) => Code;
  /** Takes a field's value of any shape, and the operand. */
  ofField?: RuntimeName;
}

/** "plain" tests each literal on its own. "lone" allocates nothing. "pack" makes lists that are built on first use. */
export type CheckStyle = "plain" | "lone" | "pack";

type Listed = Partial<Record<LiteralKind, string[]>>;
type LiteralPattern = Extract<TextPattern, { text: string }>;

const literalKinds = ["equals", "prefix", "suffix", "contains", "wildcard"] as const;
/** Up to this many literals of a kind are tested one by one, in line. */
const longestInlineList = 3;
/** Past this many, patterns are looked up and not tried in turn. */
const longestScannedList = 150;
/** Past this many, a set finds a whole text sooner than a regular expression. */
const mostWholesInRegExp = 8;
/** Engines refuse a regular expression past some size. */
const maxRegExpLength = 4000;

const inlineForms: Partial<Record<LiteralKind, (text: Code, literal: string) => Code>> = {
  equals: (text, literal) => js`${text} === ${literal}`,
  prefix: (text, literal) => js`${text}.startsWith(${literal})`,
  suffix: (text, literal) => js`${text}.endsWith(${literal})`,
  contains: (text, literal) => js`${text}.includes(${literal})`,
};

const isLiteralPattern = (pattern: TextPattern): pattern is LiteralPattern => "text" in pattern;

export function callOf({ test, operand, inline }: TextCheck, text: Code): Code {
  return inline?.(text) ?? (operand ? js`${test}(${text}, ${operand})` : js`${test}(${text})`);
}

function textsOf(patterns: TextPattern[], kind: LiteralKind, ignoreCase: boolean): string[] {
  const chosen = patterns
    .filter(isLiteralPattern)
    .filter((pattern) => pattern.kind === kind && pattern.ignoreCase === ignoreCase);
  return [...new Set(chosen.map(({ text }) => text))];
}

class CheckWriter {
  private readonly scope: Scope;
  private readonly words: Words;

  constructor(scope: Scope, words: Words) {
    this.scope = scope;
    this.words = words;
  }

  private withConstant(test: RuntimeName, word: string, value: Code, type?: Code): TextCheck {
    return { test: this.scope.runtime(test), operand: this.scope.constant([...this.words, word], value, type) };
  }

  private asFunction(condition: Code): TextCheck {
    const parameters: [Code, Code][] = [[js`text`, js`string`]];
    const shape = { parameters, returns: js`boolean`, body: [js`return ${condition};`] };
    return { test: this.scope.function(["is", "listed", ...this.words], shape) };
  }

  any(checks: TextCheck[]): TextCheck {
    if (checks.length === 1) return checks[0];
    const inline = (text: Code): Code =>
      chain(
        checks.map((check) => callOf(check, text)),
        js` || `,
      );
    const check = this.asFunction(checks.length > 0 ? inline(js`text`) : js`false`);
    return checks.length > 0 && checks.length <= longestInlineList ? { ...check, inline } : check;
  }

  one(kind: LiteralKind, ignoreCase: boolean, literal: string): TextCheck {
    const form = ignoreCase ? undefined : inlineForms[kind];
    const test = this.scope.runtime(literalTests[kind][Number(ignoreCase)]);
    return { test, operand: js`${literal}`, inline: form && ((text) => form(text, literal)) };
  }

  plain(kind: LiteralKind, ignoreCase: boolean, literal: string): TextCheck {
    const { test, operand } = this.one(kind, false, literal);
    const inline = (text: Code): Code =>
      js`${test}(${ignoreCase ? js`${this.scope.runtime("foldText")}(${text})` : text}, ${operand})`;
    return { ...this.asFunction(inline(js`text`)), inline };
  }

  long(kind: LiteralKind, ignoreCase: boolean, texts: string[]): TextCheck {
    const fits = this.scope.runtime(literalTests[kind][Number(ignoreCase)]);
    return this.withConstant(
      "fitsLongList",
      "patterns",
      js`${this.scope.runtime("longList")}(${texts}, ${fits}, ${kind === "wildcard"})`,
    );
  }

  private regExp(kind: Exclude<LiteralKind, "wildcard">, ignoreCase: boolean, texts: string[]): TextCheck {
    const anchors = { atStart: kind === "equals" || kind === "prefix", atEnd: kind === "equals" || kind === "suffix" };
    const check = this.withConstant("fitsRegExp", "pattern", regExpOf(texts, { ...anchors, ignoreCase }));
    const lengths = kind === "equals" ? [...new Set(texts.map(({ length }) => length))] : [];
    const hasLength = (text: Code): Code =>
      chain(
        lengths.map((length) => js`${text}.length === ${length}`),
        js` || `,
      );
    const fits = (text: Code): Code => js`${check.operand}.test(${text})`;
    const isGated = lengths.length > 0 && lengths.length <= longestInlineList;
    return { ...check, inline: isGated ? (text) => js`(${hasLength(text)} && ${fits(text)})` : fits };
  }

  lone(kind: LiteralKind, ignoreCase: boolean, texts: string[]): TextCheck[] {
    const { scope } = this;
    const isShort = texts.length <= longestInlineList;
    // An engine's own folding may follow another version of Unicode, so it is trusted with ASCII alone.
    const suitsRegExp = texts.join().length <= maxRegExpLength && texts.every((text) => /^[\0-\x7f]+$/.test(text));
    const wantsRegExp = kind === "equals" ? ignoreCase && texts.length <= mostWholesInRegExp : ignoreCase || !isShort;
    if (kind !== "wildcard" && suitsRegExp && wantsRegExp) return [this.regExp(kind, ignoreCase, texts)];
    if (isShort) return texts.map((text) => this.one(kind, ignoreCase, text));
    if (kind === "equals" && ignoreCase)
      return [this.withConstant("isInIgnoringCase", "set", js`${scope.runtime("foldedSet")}(${texts})`)];
    if (kind === "equals") {
      const check = this.withConstant("isIn", "set", js`new Set(${texts})`);
      return [{ ...check, inline: (text) => js`${check.operand}.has(${text})` }];
    }
    const list = scope.constant([...this.words, "list"], js`${texts}`);
    return [
      this.asFunction(
        js`${scope.runtime("anyOf")}(text, ${scope.runtime(literalTests[kind][Number(ignoreCase)])}, ${list})`,
      ),
    ];
  }

  private oneOfPack(kind: LiteralKind, ignoreCase: boolean, literal: string): TextCheck {
    const check = this.one(kind, ignoreCase, literal);
    // A pack has thousands of these, most of them run too seldom for the engine to optimise.
    if (kind === "equals") return { ...check, ofField: ignoreCase ? "hasTextIgnoringCase" : "hasText" };
    const folded = (text: Code): Code => js`${this.scope.runtime("foldText")}(${text})`;
    return ignoreCase ? { ...check, inline: (text) => inlineForms[kind]!(folded(text), literal) } : check;
  }

  list(listed: Listed, ignoreCase: boolean): TextCheck[] {
    const kinds = Object.entries(listed) as [LiteralKind, string[]][];
    if (kinds.length === 0) return [];
    const [[kind, [first, second]], otherKind] = kinds;
    if (second === undefined && !otherKind && kind !== "wildcard") return [this.oneOfPack(kind, ignoreCase, first)];
    const texts = js`${listed}`.text.length < leastLengthToSkip ? listed : unread(listed);
    const create = this.scope.runtime(ignoreCase ? "listIgnoringCase" : "textList");
    const check = this.withConstant("isListed", "list", js`${create}(${texts})`);
    const wholes = [...new Set(listed.equals?.map(foldText))];
    if (listed.equals) this.scope.once(`wholes ${JSON.stringify(wholes)}`, () => check.operand!);
    return [{ ...check, ofField: "anyListed" }];
  }

  blocks(patterns: TextPattern[]): TextCheck[] {
    const blocks = patterns.flatMap((pattern) => (pattern.kind === "blocks" ? [pattern.ranges] : []));
    return blocks.length > 0 ? [this.withConstant("isInRanges", "ranges", js`${unitedBlocks(blocks)}`)] : [];
  }

  regex(logic: AutomatonLogic): TextCheck {
    if (logic.kind === "automaton")
      return this.withConstant("accepts", "automaton", js`${logic.automaton}`, this.scope.type("Automaton"));
    if (logic.kind === "none") return this.asFunction(js`!${callOf(this.regex(logic.part), js`text`)}`);
    const parts = logic.parts.map((part) => callOf(this.regex(part), js`text`));
    return this.asFunction(chain(parts, logic.kind === "all" ? js` && ` : js` || `));
  }
}

export function textCheckOf(scope: Scope, words: Words, patterns: TextPattern[], style: CheckStyle): TextCheck {
  const writer = new CheckWriter(scope, words);
  const groups: TextCheck[][] = [];
  const exact: Listed = {};
  const folded: Listed = {};
  for (const kind of literalKinds) {
    for (const ignoreCase of [false, true]) {
      const texts = textsOf(patterns, kind, ignoreCase);
      if (texts.length === 0) continue;
      if (style === "plain") groups.push(texts.map((text) => writer.plain(kind, ignoreCase, text)));
      else if (kind !== "equals" && texts.length > longestScannedList)
        groups.push([writer.long(kind, ignoreCase, texts)]);
      else if (style === "pack") (ignoreCase ? folded : exact)[kind] = texts;
      else groups.push(writer.lone(kind, ignoreCase, texts));
    }
  }
  const lists = [...writer.list(exact, false), ...writer.list(folded, true)];
  const regexes = patterns.flatMap((pattern) => (pattern.kind === "regex" ? [writer.regex(pattern.regex.logic)] : []));
  return writer.any([...lists, ...groups.flat(), ...writer.blocks(patterns), ...regexes]);
}
