import { call, constant } from "../../ir/build.ts";
import { type Expression, isNumberType } from "../../ir/expression.ts";
import type { ArithmeticOperator } from "../../parse/ast.ts";
import { zoneOf } from "./environment.ts";
import { asDate, asNumber, describeType, isIntervalType, type Operand, wrongType } from "./operand.ts";

const isInterval = ({ value }: Operand): boolean => isIntervalType(value.type);

function shifted(date: Operand, interval: Operand, isBackwards: boolean): Expression {
  const amount = isBackwards ? call("negate", interval.value.type, [interval.value]) : interval.value;
  if (date.value.type === "time") {
    if (interval.value.type === "months") throw wrongType(interval, describeType("duration"));
    return call("timeOfDate", "time", [call("addNanoseconds", "date", [date.value, amount]), constant(null)], 1);
  }
  if (interval.value.type === "duration") return call("addNanoseconds", "date", [asDate(date), amount]);
  return call("addMonths", "date", [asDate(date), amount, zoneOf(date.environment)], 2);
}

/** Undefined where the operands are plain numbers. */
export function checkDateArithmetic(
  operator: ArithmeticOperator,
  left: Operand,
  right: Operand,
): Expression | undefined {
  if (!isInterval(left) && !isInterval(right)) {
    const types = [left.value.type, right.value.type];
    const isDifference = operator === "-" && types.includes("date") && !types.some(isNumberType);
    return isDifference ? call("subtract", "duration", [asDate(left), asDate(right)]) : undefined;
  }
  const [interval, other] = isInterval(right) ? [right, left] : [left, right];
  const { type } = interval.value;
  if (operator === "*") {
    if (other.value.type === "float") throw wrongType(other, "an integer");
    return call("multiply", type, [interval.value, call("scaledCount", "integer", [asNumber(other), constant(1)])]);
  }
  if (operator !== "+" && operator !== "-") throw wrongType(interval, "a number");
  if (isInterval(other) || (operator === "-" && other === right)) {
    if (other.value.type !== type) throw wrongType(right, describeType(left.value.type));
    return call(operator === "+" ? "add" : "subtract", type, [left.value, right.value]);
  }
  return shifted(other, interval, operator === "-");
}
