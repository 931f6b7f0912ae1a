import { foldText } from "../../runtime/text/fold.ts";
import { type Expression, type Field, fieldKey, type TextPattern, visit } from "../ir/expression.ts";

const gramLength = 4;
/** A longer literal tells little more, and every character of it is a state of the scanner. */
const windowLength = 14;
/** As if every field had this many more literals, so that one literal of a seldom-used field counts as rare. */
const smoothing = 200;

interface Counts {
  total: number;
  wholes: Map<string, number>;
  grams: Map<string, number>;
}

export interface Estimate {
  text: string;
  /** A guess at the share of events that hold it. */
  chance: number;
}

export type Estimates = Pick<Rarity, "ofWhole" | "rarestPart">;

function increment(counts: Map<string, number>, key: string): void {
  counts.set(key, (counts.get(key) ?? 0) + 1);
}

export function wholeTextOf(pattern: TextPattern): string | undefined {
  return pattern.kind === "number"
    ? `${Number(pattern.value)}`
    : pattern.kind === "equals"
      ? foldText(pattern.text)
      : undefined;
}

/**
 * Guesses how common a literal is in events from how common it is among the rules. Exclusions count too:
 * they list just what ordinary events hold.
 */
export class Rarity {
  private readonly byField = new Map<string, Counts>();

  constructor(conditions: Expression[]) {
    for (const condition of conditions) {
      visit(condition, (node) => {
        if (node.kind === "text" && node.subject.kind === "field")
          this.count(this.countsOf(node.subject), node.patterns);
      });
    }
  }

  private count(counts: Counts, patterns: TextPattern[]): void {
    for (const pattern of patterns) {
      counts.total++;
      const whole = wholeTextOf(pattern);
      if (whole !== undefined) increment(counts.wholes, whole);
      const text = "text" in pattern ? foldText(pattern.text) : "";
      for (let start = 0; start + gramLength <= text.length; start++)
        increment(counts.grams, text.slice(start, start + gramLength));
    }
  }

  private countsOf(field: Field): Counts {
    const key = fieldKey(field);
    if (!this.byField.has(key)) this.byField.set(key, { total: 0, wholes: new Map(), grams: new Map() });
    return this.byField.get(key)!;
  }

  ofWhole(field: Field, text: string): number {
    const { wholes, total } = this.countsOf(field);
    return text === "true" || text === "false" ? 0.4 : (wholes.get(text) ?? 1) / (total + smoothing);
  }

  /** The rarest stretch of any of these folded texts. */
  rarestPart(field: Field, texts: string[]): Estimate {
    const { grams, total } = this.countsOf(field);
    let best: Estimate = { text: "", chance: Infinity };
    for (const text of texts) {
      const length = Math.min(text.length, windowLength);
      const counts = Array.from(
        { length: text.length - gramLength + 1 },
        (_, at) => grams.get(text.slice(at, at + gramLength)) ?? 1,
      );
      for (let start = 0; start + length <= text.length && length > 0; start++) {
        const inWindow = counts.slice(start, start + length - gramLength + 1);
        // The harmonic mean follows the rarest gram, but still prefers a window with several rare ones.
        const count = inWindow.length / inWindow.reduce((sum, gram) => sum + 1 / gram, 0) || 0;
        const chance = count / (total + smoothing) + 0.4 ** (length - 1);
        // Half of a surrogate pair does not fold as the pair does.
        const part = text.slice(start, start + length);
        if (chance < best.chance && !/^[\udc00-\udfff]/.test(part)) best = { text: part, chance };
      }
    }
    return best;
  }
}
