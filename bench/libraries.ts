// Each library in its quickest form: compiled where it can be, with regular expressions made once.
import { compileExpression, useDotAccessOperatorAndOptionalChaining } from "filtrex";
import { LogicEngine } from "json-logic-engine";
import sift from "sift";
import type { Test } from "./single-rules.ts";

export type Matcher = (event: never) => unknown;

const fits = (expression: unknown) => (text: unknown) => typeof text === "string" && (expression as RegExp).test(text);

function withJsonLogic(tests: Test[]): Matcher {
  const engine = new LogicEngine();
  const conditions = tests.map(([field, operator, operand], index) => {
    const value = { var: field };
    const matches = fits(operand);
    engine.addMethod(`fits${index}`, ([text]: unknown[]) => matches(text), { deterministic: true });
    return {
      has: { in: [operand, value] },
      is: { "===": [value, operand] },
      isNot: { "!==": [value, operand] },
      in: { in: [value, operand] },
      above: { ">": [value, operand] },
      matches: { [`fits${index}`]: [value] },
      matchesNot: { "!": { [`fits${index}`]: [value] } },
    }[operator];
  });
  return engine.build({ and: conditions }) as Matcher;
}

function withFiltrex(tests: Test[]): Matcher {
  const conditions = tests.map(([field, operator, operand], index) => {
    const literal = JSON.stringify(operand);
    return {
      has: `has(${field}, ${literal})`,
      is: `${field} == ${literal}`,
      isNot: `${field} != ${literal}`,
      in: `${field} in (${literal.slice(1, -1)})`,
      above: `exists(${field}) and ${field} > ${literal}`,
      matches: `fits${index}(${field})`,
      matchesNot: `not fits${index}(${field})`,
    }[operator];
  });
  const extraFunctions = {
    has: (list: unknown[] | undefined, item: unknown) => list?.includes(item) ?? false,
    ...Object.fromEntries(tests.map(([, , operand], index) => [`fits${index}`, fits(operand)])),
  };
  return compileExpression(conditions.join(" and "), {
    extraFunctions,
    customProp: useDotAccessOperatorAndOptionalChaining,
  });
}

function withSift(tests: Test[]): Matcher {
  const conditions = tests.map(([field, operator, operand]) => [
    field,
    {
      has: operand,
      is: operand,
      isNot: { $ne: operand },
      in: { $in: operand },
      above: { $gt: operand },
      matches: operand,
      matchesNot: { $not: operand },
    }[operator],
  ]);
  // Its declarations describe an ES module, but Node loads the CommonJS one, which is the function itself.
  return (sift as unknown as (query: unknown) => Matcher)(Object.fromEntries(conditions));
}

export const libraries = { "json-logic-engine": withJsonLogic, filtrex: withFiltrex, sift: withSift };
