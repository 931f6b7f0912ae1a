import { CompileError, type Diagnostic, locate } from "./diagnostics/diagnostic.ts";
import { nowhere, Problem, suggest } from "./diagnostics/problem.ts";
import { isTimeZone } from "./check/dates/zone.ts";
import { defaultFields, type Dialect, dialects } from "./dialect.ts";
import type { Expression } from "./ir/expression.ts";
import { checkFieldName } from "./field-name.ts";
import { ecsSchema } from "./schema/ecs.ts";
import { MappingError, schemaOfMapping } from "./schema/mapping.ts";
import { lookUpField, type Schema } from "./schema/schema.ts";

export interface CompileOptions {
  /** Default `elasticsearch`. `endgame` is the language of Python `eql`, and has other default fields. */
  dialect?: Dialect;
  /** Default `event.category`. A rule file's `event_category_override` wins. */
  categoryField?: string;
  /** Default `@timestamp`. */
  timestampField?: string;
  /** Orders events of the same time. Default none: the order of arrival. */
  tiebreakerField?: string;
  /** Put before every rule's own keys, so that hosts never mix. */
  implicitJoinKeyField?: string;
  /**
   * Events with one value of this field share a clock; "none" gives all events one. Default `implicitJoinKeyField`,
   * or else the first of `host.id`, `host.name` and `agent.id` that an event has.
   */
  sourceField?: string;
  /** An Elasticsearch mapping, bare or as `GET _mapping` returns it, or "ecs". Brings checks of names and types. */
  schema?: object | "ecs";
  /** For the date functions: a name such as `Europe/Berlin`, or an offset such as `+02:00`. Default `UTC`. */
  timeZone?: string;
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
  /** From a search request: a query of the Query DSL that every event must meet, and its `runtime_mappings`. */
  filter?: unknown;
  runtimeFields?: Record<string, unknown>;
  /** Warn of likely mistakes. */
  lint?: boolean;
  /** Lists of expressions, each to become a function among the module's `probes`. */
  probes?: Expression[][];
  /** Warn of what Elasticsearch would refuse or answer differently. */
  portable?: boolean;
  /** Lets `eqlc bench` reach each rule's tests. */
  exposeProgram?: boolean;
  /** "typescript" puts the runtime pieces in use into the generated source; "linked" imports them, for a bundler. */
  output?: "javascript" | "typescript" | "linked";
}

export type Settings = CompileOptions &
  InternalOptions & { dialect: Dialect; categoryField: string; timestampField: string; fields?: Schema };

type Validator = (value: unknown) => string | undefined;

const oneOf =
  (...allowed: unknown[]): Validator =>
  (value) =>
    allowed.includes(value) ? undefined : `expected ${allowed.join(" or ")}`;

const schemaOf = (option: unknown): Schema => (option === "ecs" ? ecsSchema() : schemaOfMapping(option));

const validators: Record<keyof CompileOptions, Validator> = {
  dialect: oneOf(...dialects),
  schema(value) {
    try {
      return void schemaOf(value);
    } catch (error) {
      if (!(error instanceof MappingError)) throw error;
      return error.message;
    }
  },
  timeZone: (value) => (isTimeZone(value) ? undefined : "expected a time zone such as Europe/Berlin or +02:00"),
  categoryField: checkFieldName,
  timestampField: checkFieldName,
  tiebreakerField: checkFieldName,
  implicitJoinKeyField: checkFieldName,
  sourceField: checkFieldName,
  format: oneOf("esm", "cjs", "iife"),
  minify: oneOf(true, false),
  skipInvalid: oneOf(true, false),
};

const invalidOption = (name: string, reason: string): Diagnostic =>
  locate(new Problem("invalid-option", nowhere, name, reason), "options");

export function resolveOptions(options: CompileOptions, internal: InternalOptions): Settings {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const problems = given.flatMap(([name, value]) => {
    const known = Object.keys(validators);
    const reason = known.includes(name)
      ? validators[name as keyof CompileOptions](value)
      : `there is no such option. ${suggest(name, known, `The options are ${known.join(", ")}`)}`;
    return reason ? [invalidOption(name, reason)] : [];
  });
  if (problems.length > 0) throw new CompileError(problems);
  const { dialect = "elasticsearch", schema } = options;
  const fields = schema && schemaOf(schema);
  // Misspelt, these would quietly cost sequences their matches.
  for (const name of ["implicitJoinKeyField", "sourceField"] as const) {
    const field = options[name];
    if (!fields || !field || (name === "sourceField" && field === "none") || lookUpField(fields, field.split(".")))
      continue;
    throw new CompileError([invalidOption(name, `the schema has no field ${field}`)]);
  }
  return { dialect, ...defaultFields[dialect], fields, ...Object.fromEntries(given), ...internal };
}
