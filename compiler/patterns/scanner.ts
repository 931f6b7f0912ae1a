import { limits } from "../basics/limits.ts";
import { foldSet, invertSet, normalizeSet } from "./code-set.ts";
import { type CodeSet, type Pattern, PatternError } from "./pattern.ts";

/** What the syntaxes of regular expressions share: a place in the text, character classes and repetition. */
export class PatternScanner {
  readonly ignoreCase: boolean;
  private readonly text: string;
  private position = 0;
  private depth = 0;

  constructor(text: string, ignoreCase: boolean) {
    this.text = text;
    this.ignoreCase = ignoreCase;
  }

  get isDone(): boolean {
    return this.position >= this.text.length;
  }

  at(text: string): boolean {
    return this.text.startsWith(text, this.position);
  }

  accept(text: string): boolean {
    if (!this.at(text)) return false;
    this.position += text.length;
    return true;
  }

  /** Takes a sticky expression. */
  match(expression: RegExp): RegExpExecArray | null {
    expression.lastIndex = this.position;
    const found = expression.exec(this.text);
    if (found) this.position += found[0].length;
    return found;
  }

  next(): string {
    if (this.isDone) this.fail("it ends too early");
    const character = String.fromCodePoint(this.text.codePointAt(this.position)!);
    this.position += character.length;
    return character;
  }

  fail(reason: string): never {
    throw new PatternError(`${reason} (at character ${this.position})`);
  }

  nested(parse: () => Pattern): Pattern {
    this.depth++;
    if (this.depth > limits.nesting) this.fail(`it is past the limit of ${limits.nesting} levels of nesting`);
    const pattern = parse();
    this.depth--;
    return pattern;
  }

  repeat(part: Pattern, min: number, max: number): Pattern {
    if (min > max) this.fail(`{${min},${max}} counts backwards`);
    return { kind: "repeat", part, min, max };
  }

  /** After `[`. `readEscape` gives the character or class that follows a backslash. */
  characterClass(readEscape: () => string | CodeSet): Pattern {
    const isNegated = this.accept("^");
    const member = (): string | CodeSet => {
      if (this.isDone) this.fail("a [ is never closed");
      return this.accept("\\") ? readEscape() : this.next();
    };
    const written: number[] = [];
    const classes: number[] = [];
    do {
      const first = member();
      if (typeof first !== "string") {
        classes.push(...first);
        continue;
      }
      const last = !this.at("-]") && this.accept("-") ? member() : first;
      if (typeof last !== "string" || last.codePointAt(0)! < first.codePointAt(0)!)
        this.fail("a range is out of order");
      written.push(first.codePointAt(0)!, last.codePointAt(0)!);
    } while (!this.accept("]"));
    const set = normalizeSet([...(this.ignoreCase ? foldSet(written) : written), ...classes]);
    return { kind: "set", set: isNegated ? invertSet(set) : set };
  }
}
