import { checkRules, parseRules, warningsOrThrow } from "../../compiler/analyze/index.ts";
import type { CompileOptions, Diagnostic, RuleSource } from "../../compiler/index.ts";
import { restrictedTo } from "../../compiler/ir/index.ts";
import { slipLints } from "../../compiler/lint/index.ts";
import { resolveOptions } from "../../compiler/options/index.ts";
import { lowerRequest, type RequestParts } from "../../compiler/query-dsl/index.ts";
import type { SchemaField } from "../../compiler/schema/index.ts";
import { emit } from "../compile.ts";

/** All of a search that goes into its module. */
export interface SearchSource extends RequestParts {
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

export async function compileSearch(search: SearchSource): Promise<CompiledSearch> {
  const { options, filter, runtimeValues } = lowerRequest(search, resolveOptions(search.options).checking);
  const checked = checkRules(parseRules([search.rule], options.dialect), options, slipLints);
  const warnings = warningsOrThrow(checked, { denyWarnings: search.options.denyWarnings });
  const rules = checked.rules.map((rule) => (filter ? restrictedTo(rule, filter) : rule));
  const inspection = runtimeValues.length > 0 ? { probes: runtimeValues.map((value) => [value]) } : undefined;
  const { code } = await emit({ ...checked, rules }, { format: "cjs" }, inspection);
  const fields = [...(options.fields ?? [])];
  const typeOf = ({ type, target }: SchemaField): string =>
    (type === "alias" && options.fields?.get(target!)?.type) || type;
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
