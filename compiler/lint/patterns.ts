// Patterns in the syntax of another language, which EQL takes for ordinary characters.
import { Problem } from "../diagnostics/problem.ts";
import type { LintedRule, ValueTest } from "./linted-rule.ts";

/** A lone `*` is mostly meant as itself, as in a policy that allows everything. So is the `\\*\` of a share's name in Windows logs. */
function looksLikeWildcard(text: string): boolean {
  return text.replace(/^\\\\\*\\/, "").includes("*") && /[\p{L}\p{N}]/u.test(text);
}

function* literalStars({ kind, operator, texts }: ValueTest): Generator<Problem> {
  // Within a part of a text, a star is most often the text's own.
  const starred = texts.filter(
    ({ value }) => looksLikeWildcard(value) && (kind === "whole" || /^\*\S|(?<![\s=]|=\\)\*$/.test(value)),
  );
  // In a longer list, stars mostly stand in whole command lines, copied as they ran.
  const first = operator.startsWith("in") ? starred.find(({ value }) => /^\*|^[^\s]*$/.test(value)) : starred[0];
  if (first) yield new Problem("literal-star", first, operator);
}

const windowsVariable =
  /%(?:(?:local)?appdata|allusersprofile|cd|com(?:spec|putername|monprogramfiles)|date|errorlevel|home(?:drive|path)|logonserver|os|path(?:ext)?|program(?:data|files(?:\(x86\))?|w6432)|public|random|system(?:drive|root)|te?mp|time|user(?:dnsdomain|domain(?:_roamingprofile)?|name|profile)|windir)(?::[^%]{0,40})?%/gi;
/** In a URL, a batch file, a format for printf or a message of Windows. */
const percentCode = /%(?:[\dA-F]{2}(?![a-z])|\d[\da-f]?|%\d+|[sdpxn](?![a-z])|~\w+)/g;

function* sqlWildcards({ kind, operator, texts }: ValueTest): Generator<Problem> {
  for (const literal of texts) {
    const { value } = literal;
    if (!value.includes("%") || !/[\p{L}\p{N}]/u.test(value)) continue;
    const known = value
      .replace(/%%(\w+)%%/g, "%$1%")
      .replace(windowsVariable, "x")
      .replace(percentCode, "x");
    // A variable of one's own is written in capitals. Who writes like, though, is thinking of SQL.
    const rest = operator.startsWith("like") ? known : known.replace(/%[A-Z_]{2,}%/g, "x");
    // Within a whole command line, a % is most often the command's own.
    const hasWildcard = /^%|%$|[\\/]%|%[\\/.]/.test(rest) || (rest.includes("%") && !rest.includes(" "));
    if (kind === "wildcard" ? !hasWildcard || value.includes("*") : !/^%.+%$/.test(rest)) continue;
    yield new Problem(
      "sql-wildcard",
      literal,
      JSON.stringify(value.replaceAll("%", "*")),
      kind === "wildcard" ? "" : " after like or :",
    );
  }
}

function* regexesAsWildcards({ texts, operator }: ValueTest): Generator<Problem> {
  for (const literal of texts) {
    const isRegex = /^\(\?i\)|^\^\w.*\$$|^\.\*[^*/\\]*\w[^*]*\.\*$|\[(?:a-z|A-Z|0-9)[^\]]{0,20}\][+{]/.test(
      literal.value.slice(0, 1000),
    );
    if (isRegex) yield new Problem("regex-as-text", literal, operator);
  }
}

function* listsInStrings({ texts, field = "" }: ValueTest): Generator<Problem> {
  for (const literal of field.endsWith(".name") ? texts : []) {
    const names = literal.value.split(/\||, ?| or /i);
    if (names.length > 1 && names.every((name) => /^[\w*-]+\.\w{2,4}$/.test(name)))
      yield new Problem("list-in-string", literal, names.map((name) => `"${name}"`).join(", "));
  }
}

const foreignSyntax: [found: RegExp, what: string, help: string][] = [
  [/\(\?[a-z-]*i[a-z-]*[:)]/, "(?i)", "Leave it out, and write regex~ to ignore case"],
  [/\(\?[msxU-]+[:)]/, "A flag such as (?s)", "Leave it out: . matches a line break too"],
  [/\(\?<?[=!]/, "A lookahead or lookbehind", "Join two tests with and, or with and not"],
  [/\(\?(?::|P?<|>)/, "A special group such as (?:", "Write a plain ( instead"],
  [/(?:\+|\d\})\?/, "A lazy repeat such as +?", "Leave out the ?, which here makes the repeat optional"],
  [/\\[1-9]/, "A back reference", "Lucene's syntax has none, and takes it for a digit"],
  [
    /^\/.*\/[gimsu]{1,3}$|^\/[.^(].*\/$/,
    "A pair of slashes around a regex",
    "Leave them out, and write regex~ to ignore case",
  ],
  [/^\*\w/, "A * at the start", "Write .* for any text, or use like"],
];
const operatorMeanings: Record<string, string> = { "@": "any text", "#": "nothing", "&": "both", "~": "anything but" };

function* slipsInRegexes({ texts }: ValueTest): Generator<Problem> {
  for (const literal of texts) {
    if (/^\^|(?<!\\)\$$/.test(literal.value)) yield new Problem("regex-anchor", literal);
    // What is escaped, quoted or in a class is no syntax.
    const bare = literal.value.replace(/\\[^1-9]|\[(?:\\.|[^\]\\]){1,200}\]|"[^"]{0,200}"/g, "x");
    const [, what, help] = foreignSyntax.find(([found]) => found.test(bare)) ?? [];
    if (what) yield new Problem("foreign-regex", literal, what, help!);
    else if (/\[:[a-z]{4,6}:\]/.test(literal.value))
      yield new Problem("foreign-regex", literal, "A class such as [:alpha:]", "Write a range such as [a-zA-Z]");
    const [, operator] = /\w(@)\w|[^|(](#)|(&)&|\w(~)\d/.exec(bare)?.filter(Boolean) ?? [];
    if (operator) yield new Problem("regex-operator", literal, operator, operatorMeanings[operator]);
  }
}

export function* foreignPatterns({ tests, options }: LintedRule): Generator<Problem> {
  for (const test of tests) {
    if (test.kind === "whole" || test.kind === "part") yield* literalStars(test);
    if (test.kind === "whole" || test.kind === "wildcard")
      yield* [...sqlWildcards(test), ...regexesAsWildcards(test), ...listsInStrings(test)];
    // Endgame's match takes Python's syntax.
    const isLucene = test.operator.startsWith("regex") || options.dialect !== "endgame";
    if (test.kind === "regex" && isLucene) yield* slipsInRegexes(test);
  }
}
