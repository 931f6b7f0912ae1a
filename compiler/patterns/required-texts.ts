import type { Pattern } from "./pattern.ts";

const maxAlternatives = 100;

/** Every text that the pattern matches, if they are few. */
function exactTexts(pattern: Pattern): string[] | null {
  if (pattern.kind === "set") {
    const [first, last] = pattern.set;
    return pattern.set.length === 2 && first === last ? [String.fromCodePoint(first)] : null;
  }
  if (pattern.kind !== "either" && pattern.kind !== "sequence") return null;
  let texts: string[] | null = pattern.kind === "either" ? [] : [""];
  for (const part of pattern.parts) {
    const more = exactTexts(part);
    texts = more && (pattern.kind === "either" ? [...texts, ...more] : crossTexts(texts, more));
    if (!texts || texts.length > maxAlternatives) return null;
  }
  return texts;
}

function crossTexts(heads: string[], tails: string[]): string[] | null {
  return heads.length * tails.length > maxAlternatives
    ? null
    : heads.flatMap((head) => tails.map((tail) => head + tail));
}

const shortestLength = (texts: string[] | null): number => (texts ? Math.min(...texts.map((text) => text.length)) : 0);

function mostTelling(choices: (string[] | null)[]): string[] | null {
  return choices.reduce((best, choice) => (shortestLength(choice) > shortestLength(best) ? choice : best), null);
}

/** Texts of which every match contains one, for the rule index. */
export function requiredTexts(pattern: Pattern): string[] | null {
  switch (pattern.kind) {
    case "set":
      return exactTexts(pattern);
    case "repeat":
      return pattern.min > 0 ? requiredTexts(pattern.part) : null;
    case "both":
      return mostTelling(pattern.parts.map(requiredTexts));
    case "either": {
      const choices = pattern.parts.map(requiredTexts);
      return choices.every((choice) => choice !== null) && choices.flat().length <= maxAlternatives
        ? choices.flat()
        : null;
    }
    case "sequence": {
      const choices: (string[] | null)[] = [];
      let run = [""];
      for (const part of pattern.parts) {
        const exact = exactTexts(part);
        const longer = exact && crossTexts(run, exact);
        if (!longer) choices.push(run, requiredTexts(part));
        run = longer ?? exact ?? [""];
      }
      return mostTelling([...choices, run]);
    }
    default:
      return null;
  }
}
