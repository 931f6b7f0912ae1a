// A test of one field against texts: written out for a string, with arrays and other rare values left to a helper.
import type { Field, TextPattern } from "../ir/expression.ts";
import { type Code, js } from "./code.ts";
import type { Module } from "./context.ts";
import { callOf, type CheckStyle, type TextCheck, textCheckOf } from "./text-test.ts";

export function checkStyleOf({ plan }: Module): CheckStyle {
  if (!plan.shortcuts) return "plain";
  return plan.index ? "pack" : "lone";
}

export function checkArguments({ test, operand }: TextCheck): Code {
  return operand ? js`${test}, ${operand}` : test;
}

export function fieldTest(module: Module, field: Field, value: Code, patterns: TextPattern[]): Code {
  const { scope, plan } = module;
  const style = checkStyleOf(module);
  const [first] = patterns;
  if (style === "lone" && patterns.length === 1 && first.kind === "equals" && !first.ignoreCase)
    return js`(${value} === ${first.text} || ${scope.runtime("holdsText")}(${value}, ${first.text}))`;
  const check = textCheckOf(scope, field.path, patterns, style);
  if (check.ofField) return js`${scope.runtime(check.ofField)}(${value}, ${check.operand})`;
  const general = js`${scope.runtime("anyText")}(${value}, ${checkArguments(check)})`;
  return plan.shortcuts && check.inline
    ? js`(typeof ${value} === "string" ? ${callOf(check, value)} : ${general})`
    : general;
}
