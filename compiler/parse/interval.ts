import { nanosecondsIn } from "../basics/time-units.ts";
import { Problem } from "../diagnostics/problem.ts";
import type { Interval } from "./ast.ts";
import type { Cursor } from "./cursor.ts";
import { stringValue } from "./literals.ts";

/** Each unit's size in the smallest of its class, and what comes before it in a text of several. */
const units = [
  { name: "year", measure: "months", size: 12n, separator: "" },
  { name: "month", measure: "months", size: 1n, separator: "-" },
  { name: "day", measure: "duration", size: BigInt(nanosecondsIn.d), separator: "" },
  { name: "hour", measure: "duration", size: BigInt(nanosecondsIn.h), separator: " " },
  { name: "minute", measure: "duration", size: BigInt(nanosecondsIn.m), separator: ":" },
  { name: "second", measure: "duration", size: BigInt(nanosecondsIn.s), separator: ":" },
] as const;

const unitIndexOf = (text: string): number =>
  units.findIndex(({ name }) => name === text.toLowerCase().replace(/s$/, ""));

/** `interval` starts one only where it could not be a field. */
export function isAtInterval(cursor: Cursor): boolean {
  if (cursor.peek().text.toLowerCase() !== "interval") return false;
  const isAmount = (ahead: number): boolean => ["number", "string"].includes(cursor.peek(ahead).type);
  return (
    isAmount(1) || ((cursor.at("-", 1) || cursor.at("+", 1)) && isAmount(2) && unitIndexOf(cursor.peek(3).text) >= 0)
  );
}

function parseUnit(cursor: Cursor): number {
  const index = unitIndexOf(cursor.peek().text);
  if (index < 0) throw cursor.unexpected("year, month, day, hour, minute or second");
  cursor.next();
  return index;
}

export function parseInterval(cursor: Cursor): Interval {
  const keyword = cursor.next();
  const isNegated = !cursor.accept("+") && cursor.accept("-");
  const amount = cursor.next();
  const text = amount.type === "string" ? stringValue(amount, cursor.dialect).trim() : amount.text;
  const first = parseUnit(cursor);
  const isRange = cursor.peek().text.toLowerCase() === "to";
  if (isRange) cursor.next();
  const last = isRange ? parseUnit(cursor) : undefined;
  const span = cursor.spanFrom(keyword);
  const parts = units.slice(first, (last ?? first) + 1);
  if (last !== undefined && (last <= first || units[first].measure !== units[last].measure)) {
    throw new Problem(
      "invalid-interval",
      span,
      "it can run from year to month, or from day, hour or minute to a smaller unit",
    );
  }

  const form = parts.map(({ separator }, index) => `${index > 0 ? separator : ""}(\\d{1,15})`).join("");
  const found = new RegExp(`^([+-]?)${form}${parts.at(-1)!.name === "second" ? "(?:\\.(\\d{1,9}))?" : ""}$`).exec(text);
  if (!found) {
    const example = parts.map(({ separator, name }, index) => (index > 0 ? separator : "") + name).join("");
    throw new Problem("invalid-interval", amount, `expected whole numbers in the form ${example}`);
  }
  const [, sign, ...numbers] = found;
  const fraction = numbers[parts.length] ?? "";
  let total = BigInt(fraction.padEnd(9, "0"));
  parts.forEach(({ name, size }, index) => {
    const value = BigInt(numbers[index]) * size;
    if (index > 0 && value >= parts[index - 1].size)
      throw new Problem("invalid-interval", amount, `the ${name} is too large`);
    total += value;
  });
  return {
    kind: "interval",
    measure: parts[0].measure,
    amount: isNegated === (sign === "-") ? total : -total,
    ...span,
  };
}
