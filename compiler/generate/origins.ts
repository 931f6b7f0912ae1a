// Where generated code came from: the comments that quote a rule, and the marks from which a source map is made.
import type { Span } from "../diagnostics/problem.ts";
import type { CheckedRule } from "../ir/rule.ts";
import type { RuleSource } from "../sources/index.ts";
import { type Code, commentOf, js } from "./code.ts";

export interface Origin {
  source: RuleSource;
  span: Span;
}

/** By line of the generated text, from 0. */
export type LineOrigins = Map<number, Origin>;

/** Names the file without its folder, so that the same rules give the same bytes anywhere. */
export function quoteRule({ source: { id, file, query }, info }: CheckedRule): Code {
  const heading = [file?.split(/[\\/]/).at(-1), info.name === id ? `rule ${id}` : `rule ${id}: ${info.name}`];
  const lines = query.trim().split(/\r\n?|\n/);
  return commentOf([heading.filter(Boolean).join(", "), ...lines.map((line) => `| ${line}`.trimEnd())]);
}

export class Origins {
  private readonly marked: Origin[] = [];
  /** The rule whose code is being written. */
  source: RuleSource | undefined;

  /** Marks a statement as coming from this place in the rule, or from the rule's start. */
  mark(statement: Code, span: Span = { start: 0, end: 0 }): Code {
    if (!this.source) return statement;
    return js`/*@${this.marked.push({ source: this.source, span }) - 1}*/${statement}`;
  }

  /** Takes the marks out of the printed module. A mark starts its line, which no literal can. */
  extract(printed: string): { text: string; lines: LineOrigins } {
    const lines: LineOrigins = new Map();
    const unmarked = printed.split("\n").map((line, index) => {
      const [mark, indent, number] = /^( *)\/\*@(\d+)\*\//.exec(line) ?? [];
      if (mark === undefined) return line;
      lines.set(index, this.marked[Number(number)]);
      return indent + line.slice(mark.length);
    });
    return { text: unmarked.join("\n"), lines };
  }
}

/** For telling whether two functions are the same. */
export function withoutMark({ text }: Code): string {
  return text.replace(/^\/\*@\d+\*\//, "");
}
