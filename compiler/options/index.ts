import { defaultFields, type Dialect, dialects } from "../basics/dialect.ts";
import { checkFieldName } from "../basics/field-name.ts";
import type { CheckOptions } from "../check/index.ts";
import { isTimeZone } from "../dates/zone.ts";
import { CompileError, type Diagnostic, locate } from "../diagnostics/diagnostic.ts";
import { nowhere, Problem, suggest } from "../diagnostics/problem.ts";
import { ecsSchema } from "../schema/ecs.ts";
import { MappingError, schemaOfMapping } from "../schema/mapping.ts";
import { mergeSchemas } from "../schema/merge.ts";
import { lookUpField, type Schema } from "../schema/schema.ts";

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
  /** An Elasticsearch mapping, bare or as `GET _mapping` returns it, or "ecs", or a list of such. Brings checks of names and types. */
  schema?: object | "ecs" | (object | "ecs")[];
  /** For the date functions: a name such as `Europe/Berlin`, or an offset such as `+02:00`. Default `UTC`. */
  timeZone?: string;
  /** Default `esm`. `iife` defines the global `eqlc`. */
  format?: "esm" | "cjs" | "iife";
  minify?: boolean;
  /** Also makes a source map, which leads from the code back to the EQL. */
  sourcemap?: boolean;
  /** Leave out rules with errors, and report those as warnings. */
  skipInvalid?: boolean;
  /** Fail on a warning as on an error. */
  denyWarnings?: boolean;
}

/** A build's options, sorted by the phase that reads them. */
export interface Settings {
  checking: CheckOptions;
  bundling: Pick<CompileOptions, "format" | "minify" | "sourcemap">;
  skipInvalid: boolean;
  denyWarnings: boolean;
}

type Validator = (value: unknown) => string | undefined;

const oneOf =
  (...allowed: unknown[]): Validator =>
  (value) =>
    allowed.includes(value) ? undefined : `expected ${allowed.join(" or ")}`;

/** `names` are what an error is to call the schemas of a list. */
export function readSchema(option: unknown, names: string[] = []): { fields?: Schema; fault?: string } {
  if (option === undefined) return {};
  try {
    const given = Array.isArray(option) && option.length > 0 ? option : [option];
    const schemas = given.map((each, at): [string, Schema] =>
      each === "ecs" ? [each, ecsSchema()] : [names[at] ?? `schema ${at + 1}`, schemaOfMapping(each)],
    );
    return { fields: mergeSchemas(schemas) };
  } catch (error) {
    if (!(error instanceof MappingError)) throw error;
    return { fault: error.message };
  }
}

/** A schema is checked by reading it, which is too slow to do twice. */
const validatorsWith = (schemaFault: string | undefined): Record<keyof CompileOptions, Validator> => ({
  dialect: oneOf(...dialects),
  schema: () => schemaFault,
  timeZone: (value) => (isTimeZone(value) ? undefined : "expected a time zone such as Europe/Berlin or +02:00"),
  categoryField: checkFieldName,
  timestampField: checkFieldName,
  tiebreakerField: checkFieldName,
  implicitJoinKeyField: checkFieldName,
  sourceField: checkFieldName,
  format: oneOf("esm", "cjs", "iife"),
  minify: oneOf(true, false),
  sourcemap: oneOf(true, false),
  skipInvalid: oneOf(true, false),
  denyWarnings: oneOf(true, false),
});

const invalidOption = (name: string, reason: string): Diagnostic =>
  locate(new Problem("invalid-option", nowhere, name, reason), "options");

export function resolveOptions(options: CompileOptions): Settings {
  const { fields, fault } = readSchema(options.schema);
  const validators = validatorsWith(fault);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const problems = given.flatMap(([name, value]) => {
    const known = Object.keys(validators);
    const reason = known.includes(name)
      ? validators[name as keyof CompileOptions](value)
      : `there is no such option. ${suggest(name, known, `The options are ${known.join(", ")}`)}`;
    return reason ? [invalidOption(name, reason)] : [];
  });
  if (problems.length > 0) throw new CompileError(problems);
  const { dialect = "elasticsearch", format, minify, sourcemap, skipInvalid = false, denyWarnings = false } = options;
  // Misspelt, these would quietly cost sequences their matches.
  for (const name of ["implicitJoinKeyField", "sourceField"] as const) {
    const field = options[name];
    if (!fields || !field || (name === "sourceField" && field === "none") || lookUpField(fields, field.split(".")))
      continue;
    throw new CompileError([invalidOption(name, `the schema has no field ${field}`)]);
  }
  const checking = {
    dialect,
    categoryField: options.categoryField ?? defaultFields[dialect].categoryField,
    timestampField: options.timestampField ?? defaultFields[dialect].timestampField,
    tiebreakerField: options.tiebreakerField,
    implicitJoinKeyField: options.implicitJoinKeyField,
    sourceField: options.sourceField,
    timeZone: options.timeZone,
    fields,
  };
  return { checking, bundling: { format, minify, sourcemap }, skipInvalid, denyWarnings };
}
