// A test of one field against texts: written out for a string, with arrays and other rare values left to a helper.
import type { Field, TextPattern } from "../ir/expression.ts";
import { chain, type Code, js } from "./code.ts";
import type { Module } from "./context.ts";
import { isPlainField } from "./slots.ts";
import { callOf, type CheckStyle, isLiteralPattern, type TextCheck, textCheckOf } from "./text-test.ts";

/** Gives the name of a constant that holds the field, or with `isFolded` its text in lower case. */
export type NameField = (field: Field, isFolded?: boolean) => Code;

export function checkStyleOf({ plan }: Module): CheckStyle {
  if (!plan.shortcuts) return "plain";
  return plan.index ? "pack" : "lone";
}

export function checkArguments({ test, operand }: TextCheck): Code {
  return operand ? js`${test}, ${operand}` : test;
}

function testOf(module: Module, field: Field, value: Code, patterns: TextPattern[]): Code {
  const { scope, plan } = module;
  const [first] = patterns;
  if (plan.shortcuts && patterns.length === 1 && first.kind === "equals" && !first.ignoreCase) {
    // A pack has thousands of these, most of them run too seldom for the engine to optimise.
    if (plan.index) return js`${scope.runtime("hasText")}(${value}, ${first.text})`;
    return js`(${value} === ${first.text} || ${scope.runtime("holdsText")}(${value}, ${first.text}))`;
  }
  const check = textCheckOf(scope, field.path, patterns, checkStyleOf(module));
  const general = js`${scope.runtime("anyText")}(${value}, ${checkArguments(check)})`;
  return plan.shortcuts && check.inline
    ? js`(typeof ${value} === "string" ? ${callOf(check, value)} : ${general})`
    : general;
}

/** In a pack many rules test one field, so its case is folded once, and the tests then respect case. */
export function fieldTest(
  module: Module,
  field: Field,
  patterns: TextPattern[],
  nameOf: NameField,
  canFold: boolean,
): Code {
  const foldsOnce = canFold && checkStyleOf(module) === "pack" && isPlainField(field);
  const isFolded = (pattern: TextPattern): boolean => foldsOnce && isLiteralPattern(pattern) && pattern.ignoreCase;
  const folded = patterns.filter(isFolded).map((pattern) => ({ ...pattern, ignoreCase: false }));
  const exact = patterns.filter((pattern) => !isFolded(pattern));
  const tests = [
    ...(exact.length > 0 || folded.length === 0 ? [testOf(module, field, nameOf(field), exact)] : []),
    ...(folded.length > 0 ? [testOf(module, field, nameOf(field, true), folded)] : []),
  ];
  return chain(tests, js` || `);
}
