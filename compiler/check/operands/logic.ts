// Endgame's three-valued logic, in terms of the IR's two-valued one.
import { foldText } from "../../../runtime/text/fold.ts";
import { balanced, call, constant, literalPatternOf, logical, textTest } from "../../ir/build.ts";
import type { Expression, Field } from "../../ir/expression.ts";
import { asWhole } from "./operand.ts";

/** For `subtype.create`: the field `subtype`, and the name "create". */
function choiceOf(value: Expression): { holder: Field; name: string } | undefined {
  if (value.kind !== "field") return undefined;
  const name = value.path.at(-1);
  const hasHolder = value.path.length > (value.root.kind === "item" ? 0 : 1);
  return hasHolder && typeof name === "string"
    ? { holder: { ...value, type: "unknown", path: value.path.slice(0, -1) }, name }
    : undefined;
}

export function fieldOrChoice(value: Expression): Expression {
  const choice = choiceOf(value);
  return choice
    ? call("fieldOrChoice", "unknown", [asWhole(value), choice.holder, constant(foldText(choice.name))], 0)
    : asWhole(value);
}

/** True, false or null. */
function truthValue(value: Expression): Expression {
  return value.type === "boolean" && value.kind !== "field"
    ? value
    : call("truthOf", "boolean", [fieldOrChoice(value)]);
}

/** The condition that a value is known to be true, or known to be false. */
export function isKnownToBe(wanted: boolean, value: Expression): Expression {
  const choice = wanted && choiceOf(value);
  // Spelt out like this, the test is one that the index can use.
  if (choice)
    return logical("or", [
      textTest(choice.holder, [literalPatternOf("equals", choice.name, true)]),
      call("truthOf", "boolean", [asWhole(value)]),
    ]);
  return wanted ? truthValue(value) : call("negation", "boolean", [truthValue(value)]);
}

export function threeValued(kind: "and" | "or" | "not", values: Expression[]): Expression {
  const truths = values.map(truthValue);
  if (kind === "not") return call("negation", "boolean", truths);
  return balanced(truths, (left, right) =>
    call(kind === "and" ? "conjunction" : "disjunction", "boolean", [left, right], 0),
  );
}
