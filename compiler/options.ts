import { CompileError, locate } from "./diagnostics/diagnostic.ts";
import { nowhere, Problem, suggest } from "./diagnostics/problem.ts";
import { limits } from "./limits.ts";

export interface CompileOptions {
  /** Default `event.category`. A rule file's `event_category_override` wins. */
  categoryField?: string;
  /** Default `@timestamp`. */
  timestampField?: string;
  /** Orders events of the same time. Default none: the order of arrival. */
  tiebreakerField?: string;
  /** Put before every rule's own keys, so that hosts never mix. */
  implicitJoinKeyField?: string;
  /** Default `esm`. `iife` defines the global `eqlc`. */
  format?: "esm" | "cjs" | "iife";
  minify?: boolean;
  /** Leave out rules with errors, and report those as warnings. */
  skipInvalid?: boolean;
}

/** For this package's own commands, tests and benchmarks. No part of the public interface. */
export interface InternalOptions {
  /** Default: only where there are enough rules to gain by it. */
  index?: boolean;
  /** Off, every test runs as written, through the most general code. */
  shortcuts?: boolean;
  /** Lets `eqlc bench` reach each rule's tests. */
  exposeProgram?: boolean;
  /** "typescript" puts the runtime pieces in use into the generated source; "linked" imports them, for a bundler. */
  output?: "javascript" | "typescript" | "linked";
}

export type Settings = CompileOptions & InternalOptions & { categoryField: string; timestampField: string };

type Validator = (value: unknown) => string | undefined;

const oneOf =
  (...allowed: unknown[]): Validator =>
  (value) =>
    allowed.includes(value) ? undefined : `expected ${allowed.join(" or ")}`;

export const checkFieldName: Validator = (value) =>
  typeof value === "string" && value !== "" && value.split(".").length <= limits.pathLength
    ? undefined
    : "expected a field name";

const validators: Record<keyof CompileOptions, Validator> = {
  categoryField: checkFieldName,
  timestampField: checkFieldName,
  tiebreakerField: checkFieldName,
  implicitJoinKeyField: checkFieldName,
  format: oneOf("esm", "cjs", "iife"),
  minify: oneOf(true, false),
  skipInvalid: oneOf(true, false),
};

export function resolveOptions(options: CompileOptions, internal: InternalOptions): Settings {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const problems = given.flatMap(([name, value]) => {
    const known = Object.keys(validators);
    const reason = known.includes(name)
      ? validators[name as keyof CompileOptions](value)
      : `there is no such option. ${suggest(name, known, `The options are ${known.join(", ")}`)}`;
    return reason ? [locate(new Problem("invalid-option", nowhere, name, reason), "options")] : [];
  });
  if (problems.length > 0) throw new CompileError(problems);
  return { categoryField: "event.category", timestampField: "@timestamp", ...Object.fromEntries(given), ...internal };
}
