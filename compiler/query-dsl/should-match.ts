import { balanced, call, constant, logical } from "../ir/build.ts";
import type { Expression } from "../ir/expression.ts";
import { refusal } from "./request-values.ts";

const share = /[+-]?\d{1,9}%?/.source;
const validForms = new RegExp(`^(?:${share}|\\d{1,9}<${share}(?: \\d{1,9}<${share})*)$`);

/** `2` and `75%` say how many must match, and `-1` and `-25%` how many need not. */
function countOf(written: string, total: number): number {
  const amount = Math.abs(parseInt(written, 10));
  const count = written.endsWith("%") ? Math.floor((total * amount) / 100) : amount;
  return written.startsWith("-") && amount > 0 ? total - count : count;
}

/** In `2<-25% 9<-3`, each share holds for more clauses than its number, and up to the first number all must match. */
function leastOf(wanted: unknown, total: number, where: string): number {
  const steps = `${wanted}`.trim().split(/\s+/).join(" ").replace(/ ?< ?/g, "<");
  if (typeof wanted === "object" || !validForms.test(steps))
    throw refusal(where, `does not support the minimum_should_match [${wanted}]`);
  if (!steps.includes("<")) return countOf(steps, total);
  let least = total;
  for (const step of steps.split(" ")) {
    const [threshold, written] = step.split("<");
    if (total <= Number(threshold)) break;
    least = countOf(written, total);
  }
  return least;
}

/** Whether as many of the tests hold as a `minimum_should_match` asks. */
export function enoughOf(tests: Expression[], wanted: unknown, where: string): Expression {
  const least = leastOf(wanted ?? 0, tests.length, where);
  if (least <= 0 || least > tests.length) return constant(least <= 0);
  if (least === 1 || least === tests.length) return logical(least === 1 ? "or" : "and", tests);
  const sum = balanced(
    tests.map((test) => call("oneIfTrue", "integer", [test], 0)),
    (left, right) => call("add", "integer", [left, right]),
  );
  return call("atLeast", "boolean", [sum, constant(least)]);
}
