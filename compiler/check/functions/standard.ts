import { balanced, call, constant } from "../../ir/build.ts";
import type { Expression } from "../../ir/expression.ts";
import type { ArithmeticOperator } from "../../parse/ast.ts";
import { arithmeticNames, checkArithmetic } from "../operands/arithmetic.ts";
import { isEndgame } from "../operands/environment.ts";
import {
  asBoolean,
  asNumber,
  asText,
  asWhole,
  folded,
  isCaseless,
  type Operand,
  withDefault,
} from "../operands/operand.ts";
import { checkBlockTest, checkLiteralTest } from "../operands/text-tests.ts";
import type { FunctionDefinition } from "./definition.ts";

function concatenate(values: Expression[]): Expression {
  return values.length === 1
    ? call("textOf", "string", values)
    : balanced(values, (left, right) => call("concatTexts", "string", [left, right]));
}

function asFlag(operand: Operand): Expression {
  const value = asBoolean(operand);
  return value.kind === "field" ? call("normalBoolean", "unknown", [value]) : value;
}

/** These two take a field of any type. */
const asAnyText = (operand: Operand): Expression =>
  operand.value.kind === "field" && !operand.value.isCaseless ? operand.value : asText(operand);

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
    parameters: ["source", "left", "right", "greedy?", "respectCase?"],
    hasInsensitiveForm: true,
    lower([source, left, right, greedy, respectCase], { ignoreCase, environment }) {
      const flags = [
        withDefault(greedy, false, asFlag),
        withDefault(respectCase, !ignoreCase && !isCaseless(source.value), asFlag),
      ];
      const whenNotFound = constant(isEndgame(environment) ? null : "");
      return call("textBetween", "string", [...[source, left, right].map(asText), ...flags, whenNotFound], 3);
    },
  },
  {
    names: ["cidrMatch"],
    parameters: ["address", "block..."],
    lower: ([address, ...blocks]) => checkBlockTest(address, blocks),
  },
  { names: ["concat"], parameters: ["value..."], lower: (values) => concatenate(values.map(asAnyText)) },
  literalTest("endsWith", "suffix"),
  {
    names: ["indexOf"],
    parameters: ["source", "substring", "start?"],
    hasInsensitiveForm: true,
    lower([source, part, start], { ignoreCase, environment }) {
      const texts = [source, part].map((operand) => folded(asText(operand), ignoreCase || isCaseless(source.value)));
      if (!start) return call("indexOfText", "integer", texts);
      const from = isEndgame(environment)
        ? call("orElse", "number", [asNumber(start), constant(0)], 0)
        : asNumber(start);
      return call("indexOfText", "integer", [...texts, from]);
    },
  },
  {
    names: ["length"],
    parameters: ["string"],
    lower: ([text], { environment }) =>
      call(isEndgame(environment) ? "sizeOf" : "textLength", "integer", [asWhole(asText(text))]),
  },
  {
    names: ["number"],
    parameters: ["string", "base?"],
    lower: ([text, base]) => call("parseNumber", "number", [text.value, withDefault(base, undefined, asNumber)], 1),
  },
  literalTest("startsWith", "prefix"),
  { names: ["string"], parameters: ["value"], lower: ([value]) => concatenate([asAnyText(value)]) },
  literalTest("stringContains", "contains"),
  {
    names: ["substring"],
    parameters: ["source", "start", "end?"],
    lower: ([source, start, end]) =>
      call(
        "substringOf",
        "string",
        [asText(source), withDefault(start, 0, asNumber), withDefault(end, Infinity, asNumber)],
        1,
      ),
  },
];
