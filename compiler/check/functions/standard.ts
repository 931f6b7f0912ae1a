import { call, constant } from "../../ir/build.ts";
import type { Expression } from "../../ir/expression.ts";
import type { ArithmeticOperator } from "../../parse/ast.ts";
import { arithmeticNames, checkArithmetic } from "../arithmetic.ts";
import { asBoolean, asNumber, asText, folded } from "../operand.ts";
import { checkBlockTest, checkLiteralTest } from "../text-tests.ts";
import type { FunctionDefinition } from "./definition.ts";

/** A balanced tree, so that any number of arguments nests only a little. */
function concatenate(values: Expression[]): Expression {
  if (values.length === 1) return call("textOf", "string", values);
  const half = (part: Expression[]): Expression => (part.length === 1 ? part[0] : concatenate(part));
  return call("concatTexts", "string", [
    half(values.slice(0, values.length >> 1)),
    half(values.slice(values.length >> 1)),
  ]);
}

const literalTest = (name: string, kind: "prefix" | "suffix" | "contains"): FunctionDefinition => ({
  names: [name],
  parameters: ["source", "substring"],
  hasInsensitiveForm: true,
  lower: ([source, part], { ignoreCase }) => checkLiteralTest(kind, source, [part], ignoreCase),
});

/** The functions of Elasticsearch's EQL. */
export const standardFunctions: FunctionDefinition[] = [
  ...Object.entries(arithmeticNames).map(([operator, name]): FunctionDefinition => ({
    names: [name],
    parameters: ["left", "right"],
    lower: ([left, right]) => checkArithmetic(operator as ArithmeticOperator, left, right),
  })),
  {
    names: ["between"],
    parameters: ["source", "left", "right", "greedy?"],
    hasInsensitiveForm: true,
    lower([source, left, right, greedy], { ignoreCase }) {
      const flags = [greedy ? asBoolean(greedy) : constant(false), constant(!ignoreCase)];
      return call("textBetween", "string", [...[source, left, right].map(asText), ...flags, constant("")], 3);
    },
  },
  {
    names: ["cidrMatch"],
    parameters: ["address", "block..."],
    lower: ([address, ...blocks]) => checkBlockTest(address, blocks),
  },
  { names: ["concat"], parameters: ["value..."], lower: (values) => concatenate(values.map(asText)) },
  literalTest("endsWith", "suffix"),
  {
    names: ["indexOf"],
    parameters: ["source", "substring", "start?"],
    hasInsensitiveForm: true,
    lower([source, part, start], { ignoreCase }) {
      const texts = [source, part].map((operand) => folded(asText(operand), ignoreCase));
      return call("indexOfText", "integer", start ? [...texts, asNumber(start)] : texts);
    },
  },
  { names: ["length"], parameters: ["string"], lower: ([text]) => call("textLength", "integer", [asText(text)]) },
  {
    names: ["number"],
    parameters: ["string", "base?"],
    lower: ([text, base]) => call("parseNumber", "number", base ? [text.value, asNumber(base)] : [text.value], 1),
  },
  literalTest("startsWith", "prefix"),
  { names: ["string"], parameters: ["value"], lower: ([value]) => concatenate([asText(value)]) },
  literalTest("stringContains", "contains"),
  {
    names: ["substring"],
    parameters: ["source", "start", "end?"],
    lower: ([source, ...positions]) => call("substringOf", "string", [asText(source), ...positions.map(asNumber)], 1),
  },
];
