// Writes a test as plain JavaScript for the values that its fields usually have: single strings and small numbers.
import {
  type Call,
  type Expression,
  type Field,
  fieldKey,
  isNumberType,
  type RuntimeName,
  type TextTest,
} from "../ir/expression.ts";
import { chain, type Code, js } from "./code.ts";
import type { Scope } from "./scope.ts";

/** Where `guard` holds, `test` gives what the general code would. */
export interface UsualForm {
  guard: Code;
  test: Code;
}

interface UsualNumber {
  code: Code;
  /** No result is larger in magnitude. */
  bound: number;
}

const comparisons: Partial<Record<RuntimeName, Code>> = {
  equal: js`===`,
  lessThan: js`<`,
  atMost: js`<=`,
  greaterThan: js`>`,
  atLeast: js`>=`,
};
const textMethods: Partial<Record<RuntimeName, Code>> = {
  valueStartsWith: js`startsWith`,
  valueEndsWith: js`endsWith`,
  valueContains: js`includes`,
};
const operators: Record<string, Code> = { add: js`+`, subtract: js`-`, multiply: js`*`, divide: js`/`, modulo: js`%` };

const longestInlineList = 4;
const modestBound = 2 ** 31;

class UsualWriter {
  /** By field, or for other conditions by their text. */
  readonly guards = new Map<string, Code>();
  private readonly scope: Scope;
  private readonly nameOf: (field: Field) => Code;
  /** A field cannot be a string in one part of a test and a number in another. */
  isContradictory = false;

  constructor(scope: Scope, nameOf: (field: Field) => Code) {
    this.scope = scope;
    this.nameOf = nameOf;
  }

  private guarded(field: Field, guardOf: (name: Code) => Code): Code {
    const name = this.nameOf(field);
    const guard = guardOf(name);
    this.isContradictory ||= (this.guards.get(fieldKey(field)) ?? guard).text !== guard.text;
    this.guards.set(fieldKey(field), guard);
    return name;
  }

  private require(condition: Code): void {
    this.guards.set(condition.text, condition);
  }

  text(value: Expression): Code | undefined {
    if (value.kind === "constant") return typeof value.value === "string" ? js`${value.value}` : undefined;
    if (value.kind === "field") return this.guarded(value, (name) => js`typeof ${name} === "string"`);
    if (value.kind !== "call" || !["textOf", "foldValue", "concatTexts"].includes(value.callee)) return undefined;
    const [first, second] = value.args.map((arg) => this.text(arg));
    if (value.callee === "concatTexts") return first && second && js`(${first} + ${second})`;
    return first && (value.callee === "foldValue" ? js`${this.scope.runtime("foldText")}(${first})` : first);
  }

  /** `purpose` tells what a field must be for the arithmetic around it to need no checks. */
  number(value: Expression, purpose: "comparison" | "integers" | "floats"): UsualNumber | undefined {
    if (value.kind === "constant") {
      const isFit = typeof value.value === "number" && (purpose !== "integers" || Number.isInteger(value.value));
      return isFit ? { code: js`(${value.value})`, bound: Math.abs(value.value as number) } : undefined;
    }
    if (value.kind === "field") {
      const guardOf = (name: Code): Code =>
        purpose === "comparison"
          ? js`typeof ${name} === "number"`
          : js`${this.scope.runtime(purpose === "integers" ? "isInt32" : "isModest")}(${name})`;
      return { code: this.guarded(value, guardOf), bound: modestBound };
    }
    if (value.kind !== "call") return undefined;
    if (value.callee === "coerceNumber") return this.number(value.args[0], purpose);
    if (value.callee !== "textLength") return this.arithmetic(value, purpose);
    const text = this.text(value.args[0]);
    return text && { code: js`${text}.length`, bound: modestBound };
  }

  private arithmetic({ callee, args }: Call, purpose: string): UsualNumber | undefined {
    const name = callee.replace(/Floats$/, "");
    const isFloat = name !== callee;
    if (!Object.hasOwn(operators, name) || (isFloat && purpose === "integers")) return undefined;
    const [left, right] = args.map((arg) => this.number(arg, isFloat ? "floats" : "integers"));
    if (!left || !right) return undefined;
    const code = js`(${left.code} ${operators[name]} ${right.code})`;
    if (name === "divide" || name === "modulo") {
      if (args[1].kind === "constant" && right.bound < 1) return undefined;
      // A divisor of 1 or more cannot make the result grow.
      if (args[1].kind !== "constant") this.require(js`Math.abs(${right.code}) >= 1`);
      return { code: name === "divide" && !isFloat ? js`Math.trunc(${code})` : code, bound: left.bound };
    }
    const bound = name === "multiply" ? left.bound * right.bound : left.bound + right.bound;
    return bound <= (isFloat ? Number.MAX_VALUE : Number.MAX_SAFE_INTEGER) ? { code, bound } : undefined;
  }

  test(test: Call | TextTest): Code | undefined {
    if (test.kind === "text") {
      const values = test.patterns.map((pattern) => pattern.kind === "number" && pattern.value);
      const isShort =
        values.length > 0 && values.length <= longestInlineList && values.every((value) => typeof value === "number");
      const subject = isShort && this.number(test.subject, "comparison");
      return subject
        ? chain(
            values.map((value) => js`${subject.code} === ${value}`),
            js` || `,
          )
        : undefined;
    }
    const method = textMethods[test.callee];
    const operator = comparisons[test.callee];
    if (!method && !operator) return undefined;
    const isOfNumbers =
      !method &&
      (test.args.some(({ type }) => isNumberType(type)) ||
        (test.callee !== "equal" && test.args.every(({ type }) => type === "unknown")));
    const [left, right] = test.args.map((arg) => (isOfNumbers ? this.number(arg, "comparison")?.code : this.text(arg)));
    if (!left || !right) return undefined;
    // As in Elasticsearch, nothing contains the empty string.
    if (test.callee === "valueContains") this.require(js`${right} !== ""`);
    return method ? js`${left}.${method}(${right})` : js`${left} ${operator} ${right}`;
  }
}

/** Undefined for a test that has no such form. */
export function usualFormOf(
  scope: Scope,
  test: Call | TextTest,
  nameOf: (field: Field) => Code,
): UsualForm | undefined {
  const writer = new UsualWriter(scope, nameOf);
  const code = writer.test(test);
  if (!code || writer.isContradictory || writer.guards.size === 0) return undefined;
  return { guard: chain([...writer.guards.values()], js` && `), test: code };
}
