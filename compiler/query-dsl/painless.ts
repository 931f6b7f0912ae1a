import type { DatePart } from "../../runtime/time/date-parts.ts";
import { dayNames, monthNames } from "../basics/calendar-names.ts";
import type { Environment } from "../check/operands/environment.ts";
import { asDate, asText, type Operand } from "../check/operands/operand.ts";
import { checkLiteralTest } from "../check/operands/text-tests.ts";
import { call, constant } from "../ir/build.ts";
import type { Expression } from "../ir/expression.ts";
import { fieldOperand, operandOf, refusal } from "./request-values.ts";

const emitted = /^\s*emit\(\s*doc\[(["'])([^"']+)\1\]\.(?:value|getValue\(\))([^]*)\)\s*;?\s*$/;
const accessor = /\s*\.(\w+)(?:\(((?:[^()'"]|'[^'\\]*'|"[^"\\]*")*)\))?\s*/y;

const dateParts: Record<string, DatePart> = {
  year: "year",
  monthValue: "month",
  monthOfYear: "month",
  dayOfMonth: "day",
  dayOfYear: "dayofyear",
  hour: "hour",
  hourOfDay: "hour",
  minute: "minute",
  second: "second",
  nano: "nanosecond",
};
const nanosIn: Record<string, number> = { toEpochMilli: 1e6, millis: 1e6, toEpochSecond: 1e9, epochSecond: 1e9 };
const literalTests = { startsWith: "prefix", endsWith: "suffix", contains: "contains" } as const;

/** A value so far. One of Java's enums for a day or a month also has its number, and its name as people write it. */
type Step = Operand & { member?: { number: Expression; name: Expression } };

function enumStep(date: Operand, isDay: boolean): Step {
  const part = (name: DatePart): Expression =>
    call("datePart", "integer", [asDate(date), constant(name), constant(null)], 1);
  const name = call("nameAt", "string", [constant(isDay ? dayNames : monthNames), part(isDay ? "weekday" : "month")]);
  return {
    ...date,
    value: call("textChanged", "string", [name, constant("toUpperCase")]),
    member: { number: part(isDay ? "isoweekday" : "month"), name },
  };
}

function access(step: Step, name: string, args: string): Step | Expression | undefined {
  const { member, environment } = step;
  const quoted = /^(["'])(?<text>.*)\1$/.exec(args)?.groups?.text;
  if (member && name === "value") return member.number;
  if (member && name === "displayName") {
    const style = /^TextStyle\.(FULL|SHORT),\s*Locale\.(?:ENGLISH|US|UK|ROOT)$/.exec(args)?.[1];
    if (style === "SHORT") return call("substringOf", "string", [member.name, constant(0), constant(3)]);
    return style ? member.name : undefined;
  }
  if (name === "substring" && /^\d+(?:\s*,\s*\d+)?$/.test(args))
    return call("substringOf", "string", [asText(step), ...args.split(",").map((index) => constant(Number(index)))]);
  if (quoted !== undefined && Object.hasOwn(literalTests, name)) {
    return checkLiteralTest(
      literalTests[name as keyof typeof literalTests],
      step,
      [operandOf(environment, constant(quoted))],
      false,
    );
  }
  if ((name === "toLowerCase" || name === "toUpperCase" || name === "trim") && /^(?:Locale\.ROOT)?$/.test(args))
    return call("textChanged", "string", [asText(step), constant(name)]);
  if (args !== "") return undefined;
  if (name === "toString" || (member && name === "name"))
    return call("textOf", "string", [
      step.value.type === "date" ? asText({ ...step, value: asDate(step) }) : step.value,
    ]);
  if (name === "length") return call("textLength", "integer", [asText(step)]);
  if (name === "toInstant") return asDate(step);
  if (name === "dayOfWeekEnum" || name === "dayOfWeek" || name === "month") return enumStep(step, name !== "month");
  if (Object.hasOwn(nanosIn, name)) return call("divide", "integer", [asDate(step), constant(nanosIn[name])]);
  return Object.hasOwn(dateParts, name)
    ? call("datePart", "integer", [asDate(step), constant(dateParts[name]), constant(null)], 1)
    : undefined;
}

/** Translates `emit(doc['f'].value...)`, with the common accessors of dates and strings. */
export function lowerPainless(environment: Environment, source: string, where: string): Operand {
  const unsupported = (what: string): Error =>
    refusal(where, `does not support ${what} in Painless`).withHelp(
      `Only emit(doc['field'].value...) is translated. For more, write the script in EQL, with "lang": "eql"`,
    );
  const [, , field, chain] = (source.length < 2000 && emitted.exec(source)) || [];
  if (field === undefined) throw unsupported(`[${source}]`);
  let step: Step = fieldOperand(environment, field, where);
  for (let position = 0; chain.slice(position).trim() !== ""; position = accessor.lastIndex) {
    accessor.lastIndex = position;
    const [, written, args = ""] = accessor.exec(chain) ?? [];
    const next =
      written &&
      access(
        step,
        written.replace(/^get([A-Z])/, (_, letter) => letter.toLowerCase()),
        args.trim(),
      );
    if (!next) throw unsupported(`[${chain.slice(position).trim()}]`);
    step = "environment" in next ? next : operandOf(environment, next);
  }
  return step;
}
