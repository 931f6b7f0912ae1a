import { analyze, isError, warningsOrThrow } from "../analyze.ts";
import { createEnvironment } from "../check/index.ts";
import { asPlain } from "../check/operand.ts";
import { emit } from "../compile.ts";
import { CompileError, type Diagnostic, locate } from "../diagnostics/diagnostic.ts";
import { Problem } from "../diagnostics/problem.ts";
import type { Expression } from "../ir/expression.ts";
import { type CompileOptions, type InternalOptions, resolveOptions, type Settings } from "../options.ts";
import type { SchemaField } from "../schema/schema.ts";
import type { RuleSource } from "../source.ts";
import { lowerFilter } from "./query-dsl.ts";
import { fieldOperand, refusal } from "./request-values.ts";

/** All of a search that goes into its module. */
export interface SearchSource extends Pick<InternalOptions, "filter" | "runtimeFields"> {
  rule: RuleSource;
  options: CompileOptions;
}

export interface CompiledSearch {
  /** In the cjs format. Its probes give the runtime fields' values, in their order. */
  code: string;
  /** Those of the schema. */
  dateFields: string[];
  /** Those of them that are `date_nanos`. */
  nanosFields: string[];
  /** For each alias and multi-field of the schema, where its value stands. */
  targets: Map<string, string>;
  warnings: Diagnostic[];
}

/** Checks the request's own parts apart from the query, whose lines have nothing to do with their errors. */
function runtimeProbes(settings: Settings): Expression[][] {
  const problems: Problem[] = [];
  try {
    const environment = createEnvironment(settings, problems);
    const names = Object.keys(settings.runtimeFields ?? {});
    const { categoryField, timestampField, tiebreakerField, implicitJoinKeyField } = settings;
    const fixed = names.find((name) =>
      [categoryField, timestampField, tiebreakerField, implicitJoinKeyField].includes(name),
    );
    if (fixed)
      throw refusal(
        `runtime_mappings.${fixed}`,
        "cannot be the category, the timestamp, the tiebreaker or the implicit join key",
      );
    if (settings.filter !== undefined) lowerFilter(environment, settings.filter);
    const probes = names.map((name) => [asPlain(fieldOperand(environment, name, "runtime_mappings"))]);
    const error = problems.find(isError);
    if (error) throw error;
    return probes;
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    throw new CompileError([
      locate(error.code === "invalid-request" ? error : refusal("request", `is invalid: ${error.message}`), "request"),
    ]);
  }
}

export async function compileSearch({ rule, options, filter, runtimeFields }: SearchSource): Promise<CompiledSearch> {
  const settings = resolveOptions({ ...options, format: "cjs" }, { filter, runtimeFields });
  const probes = runtimeProbes(settings);
  const analysis = analyze([rule], settings);
  const warnings = warningsOrThrow(analysis, settings);
  const { code } = await emit(
    analysis.rules,
    probes.length > 0 ? { ...settings, probes, exposeProgram: true } : settings,
  );
  const fields = [...(settings.fields ?? [])];
  const typeOf = ({ type, target }: SchemaField): string =>
    (type === "alias" && settings.fields?.get(target!)?.type) || type;
  const namesOf = (...types: string[]): string[] =>
    fields.filter(([, field]) => types.includes(typeOf(field))).map(([name]) => name);
  return {
    code,
    dateFields: namesOf("date", "date_nanos"),
    nanosFields: namesOf("date_nanos"),
    targets: new Map(fields.flatMap(([name, { target }]) => (target ? [[name, target]] : []))),
    warnings,
  };
}
