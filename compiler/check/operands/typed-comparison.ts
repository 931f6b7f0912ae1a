// Comparisons in which a side has a type with an order or an equality of its own.
import { parseBlock } from "../../../runtime/values/address.ts";
import { coerceNumber } from "../../../runtime/values/numbers.ts";
import { Problem } from "../../diagnostics/problem.ts";
import { call, isNull, textTest } from "../../ir/build.ts";
import { type Expression, isNumberType, type Type } from "../../ir/expression.ts";
import type { ComparisonOperator } from "../../parse/ast.ts";
import { zoneOf } from "./environment.ts";
import { asDate, describeType, isIntervalType, isOpen, type Operand, wrongType } from "./operand.ts";

function asTimeOfDay(operand: Operand): Expression {
  const { value, node, environment } = operand;
  if (value.type === "time") return value;
  const zone = zoneOf(environment);
  const time =
    value.type === "date"
      ? call("timeOfDate", "time", [asDate(operand), zone], 1)
      : call("toTimeOfDay", "time", [value, zone], 1);
  if (value.kind === "constant" && isNull(time))
    throw new Problem("wrong-type", node, 'a time such as "09:30:00"', describeType(value.type));
  return time;
}

/** Both sides as values that the ordinary comparisons order rightly; undefined if they are so already. */
export function typedSides(left: Operand, right: Operand, operator: ComparisonOperator): Expression[] | undefined {
  const isOrdering = operator !== "==";
  const sides = [left, right];
  const has = (type: Type): boolean => sides.some(({ value }) => value.type === type);
  const interval = sides.find(({ value }) => isIntervalType(value.type))?.value.type;
  if (interval) {
    const other = sides.find(({ value }) => value.type !== interval && value.type !== "null");
    if (other) throw wrongType(other, describeType(interval));
    return [left.value, right.value];
  }
  if (has("time")) return sides.map(asTimeOfDay);
  if (has("date")) {
    // A day covers all its instants: `<=` and `>` ask about its last, and `<` and `>=` about its first.
    const isAboutEndOfRight = operator === "<=" || operator === ">";
    return [asDate(left, isOrdering && !isAboutEndOfRight), asDate(right, isAboutEndOfRight)];
  }
  if (has("version") && isOrdering) return sides.map(({ value }) => call("versionOrder", "string", [value]));
  if (has("ip")) return sides.map(({ value }) => call("addressOrder", "string", [value]));
  const fieldTypes = sides.flatMap(({ value }) => (value.kind === "field" ? [value.type] : []));
  const isWithLiteral = sides.some(({ value }) => value.kind === "constant");
  // Equality with a literal has patterns of its own, which the index can use.
  if (!isOrdering && isWithLiteral) return undefined;
  if (fieldTypes.some(isNumberType)) return sides.map(({ value }) => call("coerceNumber", "number", [value]));
  return undefined;
}

/** A date equals a text that covers it, such as its day. */
export function dateEquality(date: Operand, literal: Operand): Expression | undefined {
  const isText = literal.value.kind === "constant" && literal.value.type === "string";
  if (date.value.type !== "date" || !isText) return undefined;
  return call("isWithin", "boolean", [asDate(date), asDate(literal), asDate(literal, true)]);
}

/** An `ip` field equals a block that contains it. */
export function addressEquality(field: Operand, literal: Operand): Expression | undefined {
  if (field.value.type !== "ip" || literal.value.kind !== "constant") return undefined;
  const ranges = parseBlock(`${literal.value.value}`);
  if (!ranges) throw new Problem("invalid-block", literal.node, `"${literal.value.value}"`);
  return textTest(field.value, [{ kind: "blocks", ranges }]);
}

/** Refuses a comparison that the schema shows can never hold. */
export function checkComparable(field: Operand, other: Operand, isOrdering: boolean): void {
  const { type, kind } = field.value;
  if (kind !== "field" || isOpen(field.value) || isOpen(other.value) || other.value.type === "date") return;
  const otherType = other.value.type;
  const text = other.value.kind === "constant" ? `${other.value.value}` : undefined;
  const mayBeText = otherType === "string" && text === undefined;
  if (isNumberType(type) && !isNumberType(otherType) && !mayBeText && coerceNumber(text) === null)
    throw wrongType(other, "a number");
  if (type === "boolean" && otherType !== "boolean" && !mayBeText && text !== "true" && text !== "false")
    throw wrongType(other, "a boolean");
  if (type === "string" && isOrdering && isNumberType(otherType))
    throw wrongType(other, "a string").withHelp("To compare as numbers, write number(...) around the field");
}
