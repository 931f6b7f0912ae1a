import type { Environment } from "../check/environment.ts";
import { checkOperand } from "../check/expression.ts";
import { asBoolean, asDate, asNumber, asPlain, type Operand } from "../check/operand.ts";
import { Problem } from "../diagnostics/problem.ts";
import { call, constant } from "../ir/build.ts";
import type { Expression } from "../ir/expression.ts";
import type * as ast from "../parse/ast.ts";
import { parseLoneExpression } from "../parse/index.ts";
import { lowerPainless } from "./painless.ts";
import { fieldOperand, objectWith, refusal } from "./request-values.ts";

const conversions: Record<string, (operand: Operand) => Expression> = {
  keyword: (operand) => call("textOf", "string", [asPlain(operand)]),
  long: (operand) => call("scaledCount", "integer", [call("coerceNumber", "number", [asNumber(operand)]), constant(1)]),
  double: (operand) =>
    call("multiplyFloats", "float", [call("coerceNumber", "number", [asNumber(operand)]), constant(1)]),
  boolean: asBoolean,
  date: asDate,
  ip: (operand) => call("textOf", "ip", [operand.value]),
};

function lowerDefinition(environment: Environment, name: string, definition: unknown): Expression {
  const where = `runtime_mappings.${name}`;
  const { type, script } = objectWith(definition, where, ["type", "script"]);
  if (!Object.hasOwn(conversions, `${type}`)) throw refusal(where, `does not support the type [${type}]`);
  const convert = conversions[`${type}`];
  if (script === undefined) return convert(fieldOperand(environment, name, where));
  const {
    source,
    lang = "painless",
    params,
  } = typeof script === "string"
    ? { source: script }
    : objectWith(script, `${where}.script`, ["source", "lang", "params"]);
  if (typeof source !== "string") throw refusal(`${where}.script`, "needs a [source]");
  // Some clients always send params, if only an empty object.
  objectWith(params ?? {}, `${where}.script.params`, []);
  if (lang !== "painless" && lang !== "eql") throw refusal(`${where}.script`, `does not support the lang [${lang}]`);
  try {
    return convert(
      lang === "eql"
        ? checkOperand(environment, parseLoneExpression(source, environment.settings.dialect))
        : lowerPainless(environment, source, where),
    );
  } catch (error) {
    if (!(error instanceof Problem) || error.code === "invalid-request") throw error;
    throw refusal(where, `has an error in its script, at character ${error.span.start + 1}: ${error.message}`).withHelp(
      error.help ?? "",
    );
  }
}

/** The value of a field that the search computes, if the node names one. Within its own script, its name is the event's field. */
export function runtimeField(environment: Environment, { path }: ast.Field): Expression | undefined {
  const { settings, pipeInput, names, computing = [], fieldPrefix = [] } = environment;
  const { runtimeFields } = settings;
  if (!runtimeFields) return undefined;
  const binding = names.get(`${path[0]}`);
  const isOfStage = binding?.kind === "place" && binding.field.root.kind === "stage";
  const prefixLength = isOfStage ? 1 : pipeInput && path[0] === "events" && typeof path[1] === "number" ? 2 : 0;
  const name = path.slice(prefixLength).join(".");
  if (!Object.hasOwn(runtimeFields, name) || computing.includes(name) || (binding && !isOfStage) || pipeInput?.counted)
    return undefined;
  const inner = {
    ...environment,
    computing: [...computing, name],
    fieldPrefix: [...fieldPrefix, ...path.slice(0, prefixLength)],
    withoutLineage: "in a script",
  };
  return lowerDefinition(inner, name, runtimeFields[name]);
}
