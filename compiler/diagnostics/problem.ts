import { closest, distance } from "fastest-levenshtein";
import { type DiagnosticCode, entryOf } from "./catalogue.ts";

/** Offsets into a query, in UTF-16 units. */
export interface Span {
  start: number;
  end: number;
}

/** A diagnostic that knows its place in a query but not yet in a file. Thrown where a phase cannot go on. */
export class Problem extends Error {
  readonly code: DiagnosticCode;
  readonly span: Span;
  readonly severity: "error" | "warning";
  help: string | undefined;

  constructor(code: DiagnosticCode, span: Span, ...details: (string | number)[]) {
    const { message, help, severity = "error" } = entryOf(code);
    const fill = (template: string): string =>
      template.replace(/\{(\d)\}/g, (_, index) => shorten(`${details[index]}`));
    super(fill(message));
    this.code = code;
    this.span = { start: span.start, end: span.end };
    this.severity = severity;
    this.help = help && fill(help);
  }

  withHelp(help: string): this {
    this.help = help;
    return this;
  }
}

export const nowhere: Span = { start: 0, end: 0 };

function shorten(text: string): string {
  return text.length > 400 ? `${text.slice(0, 400)}...` : text;
}

export function checkLimit(count: number, limit: number, what: string, span: Span): void {
  if (count > limit) throw new Problem("limit-exceeded", span, limit.toLocaleString("en"), what);
}

/** Ignores case. There must be some names. */
export function closestOf(name: string, names: readonly string[]): string {
  const lowered = names.map((candidate) => candidate.toLowerCase());
  return names[lowered.indexOf(closest(name.toLowerCase(), lowered))];
}

/** The closest, if it is close enough to have been meant. */
export function nearest(name: string, names: readonly string[]): string | undefined {
  if (name.length > 200 || names.length === 0) return undefined;
  const best = closestOf(name, names);
  return distance(name.toLowerCase(), best.toLowerCase()) <= Math.max(2, name.length / 4) ? best : undefined;
}

export function suggest(name: string, names: readonly string[], otherwise: string): string {
  const best = nearest(name, names);
  return best === undefined ? otherwise : `Did you mean ${best}?`;
}
