import { isRecord } from "../../compiler/basics/index.ts";
import { isLike } from "../../runtime/text/wildcard.ts";

/** What is left of each pattern. An empty one has matched. */
type Patterns = string[][];

function afterName(patterns: Patterns, name: string): Patterns {
  const left = patterns.flatMap((pattern): Patterns => {
    const [first, ...rest] = pattern;
    if (first === undefined) return [pattern];
    if (first === "**") return [pattern, ...afterName([rest], name)];
    return isLike(name, first) ? [rest] : [];
  });
  return [...new Map(left.map((pattern) => [pattern.join("."), pattern])).values()];
}

/** Undefined where nothing is left. */
function filtered(value: unknown, patterns: Patterns, isIncluding: boolean): unknown {
  if (patterns.some((pattern) => pattern.length === 0)) return isIncluding ? value : undefined;
  if (patterns.length === 0 || !(isRecord(value) || Array.isArray(value))) return isIncluding ? undefined : value;
  const entries = Object.entries(value)
    .map(([key, member]) => [
      key,
      filtered(member, Array.isArray(value) ? patterns : key.split(".").reduce(afterName, patterns), isIncluding),
    ])
    .filter(([, member]) => member !== undefined);
  if (isIncluding && entries.length === 0) return undefined;
  return Array.isArray(value) ? entries.map(([, member]) => member) : Object.fromEntries(entries);
}

/** Elasticsearch's `filter_path`: paths with `*` and `**`, of which those with a `-` are taken out first. */
export function applyFilterPath(response: unknown, filterPath = ""): unknown {
  const paths = filterPath
    .split(",")
    .map((path) => path.trim())
    .filter(Boolean);
  const patternsOf = (list: string[]): Patterns =>
    list.map((path) =>
      path
        .replace(/^-/, "")
        .split(".")
        .filter((name, at, names) => name !== "**" || names[at - 1] !== "**"),
    );
  const included = patternsOf(paths.filter((path) => !path.startsWith("-")));
  const kept = filtered(response, patternsOf(paths.filter((path) => path.startsWith("-"))), false);
  return (included.length > 0 ? filtered(kept, included, true) : kept) ?? {};
}
