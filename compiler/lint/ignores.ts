// `// eqlc-ignore <code>` silences a warning on its own line, or, if it stands alone, on the next line of the query.
import { catalogue } from "../diagnostics/catalogue.ts";
import { Problem, type Span, suggest } from "../diagnostics/problem.ts";
import { layoutOf } from "../parse/tokenize.ts";

interface Ignore {
  code: string;
  comment: Span;
  line: Span;
  isUsed: boolean;
}

const warningCodes = Object.entries(catalogue).flatMap(([code, entry]) => ("severity" in entry ? [code] : []));

/** Whether these come depends on the flags, so a comment for one may be of use in another run. */
const codesOfSomeRuns = new Set([
  "refused-by-elasticsearch",
  "differs-in-elasticsearch",
  "mapping-not-applied",
  "setting-not-applied",
  "exceptions-not-given",
]);

function lineAround(text: string, offset: number): Span {
  const end = text.indexOf("\n", offset);
  return { start: text.lastIndexOf("\n", offset) + 1, end: end < 0 ? text.length : end };
}

function ignoresIn(text: string): Ignore[] {
  const { tokens, comments } = layoutOf(text);
  let next = 0;
  return comments.flatMap((comment) => {
    // Words after -- give the reason.
    const [, listed] =
      /^\/[/*]\s*eqlc-ignore\b:?([^]*?)(?:\s--\s[^]*|\*\/)?$/.exec(text.slice(comment.start, comment.end)) ?? [];
    if (listed === undefined) return [];
    while (next < tokens.length && tokens[next].start < comment.start) next++;
    const own = lineAround(text, comment.start);
    const isTrailing = next > 0 && tokens[next - 1].end > own.start;
    const line = isTrailing || next === tokens.length ? own : lineAround(text, tokens[next].start);
    // What concerns the whole rule has no place of its own, and counts as on the first line.
    if (line.start <= tokens[0].start) line.start = 0;
    return (listed.match(/[^\s,]+/g) ?? [""]).map((code) => ({ code, comment, line, isUsed: false }));
  });
}

function problemWithUnused({ code, comment }: Ignore): Problem {
  const unknown =
    code === "" ? "Name the warning's code after it" : suggest(code, warningCodes, `No warning has the code ${code}`);
  return new Problem(
    "unused-ignore",
    comment,
    warningCodes.includes(code) ? `There is no ${code} warning here, so take it out` : unknown,
  );
}

/** Takes the warnings of a rule that has no errors. */
export function withoutIgnored(text: string, warnings: Problem[]): Problem[] {
  if (!text.includes("eqlc-ignore")) return warnings;
  const ignores = ignoresIn(text);
  const kept = warnings.filter(({ code, span }) => {
    const ignore = ignores.find(
      (each) => each.code === code && each.line.start <= span.start && span.start <= each.line.end,
    );
    if (ignore) ignore.isUsed = true;
    return !ignore;
  });
  return [
    ...kept,
    ...ignores.filter(({ code, isUsed }) => !isUsed && !codesOfSomeRuns.has(code)).map(problemWithUnused),
  ];
}
