import type { Path } from "../../runtime/values/path.ts";
import type { JsonRecord } from "../basics/record.ts";
import { checkOperand } from "../check/expression.ts";
import type { Environment, FieldResolver } from "../check/operands/environment.ts";
import { checkField } from "../check/operands/fields.ts";
import { asBoolean, asDate, asNumber, asPlain, type Operand } from "../check/operands/operand.ts";
import { Problem } from "../diagnostics/problem.ts";
import { call, constant } from "../ir/build.ts";
import type { Expression } from "../ir/expression.ts";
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

/**
 * Gives the value of each field that the search computes. Within its own script, its name is the event's field.
 * `computing` has the scripts that are being checked, and `prefix` names the stage whose fields they read.
 */
export function runtimeFieldResolver(
  definitions: JsonRecord,
  computing: string[] = [],
  prefix: Path = [],
): FieldResolver {
  return (environment, node) => {
    const { settings, pipeInput, names } = environment;
    const { path } = node;
    const [head, index] = path;
    const binding = names.get(`${head}`);
    const isOfStage = binding?.kind === "place" && binding.field.root.kind === "stage";
    const isOfResult = pipeInput && head === "events" && typeof index === "number";
    const resultPrefix = isOfResult ? [head, index] : [];
    const ownPrefix = isOfStage ? [head] : resultPrefix;
    const name = path.slice(ownPrefix.length).join(".");
    const isComputed =
      Object.hasOwn(definitions, name) && !computing.includes(name) && !(binding && !isOfStage) && !pipeInput?.counted;
    if (!isComputed) return checkField(environment, { ...node, path: [...prefix, ...path] });
    const resolveField = runtimeFieldResolver(definitions, [...computing, name], [...prefix, ...ownPrefix]);
    const inner = { ...environment, settings: { ...settings, resolveField }, withoutLineage: "in a script" };
    return lowerDefinition(inner, name, definitions[name]);
  };
}
