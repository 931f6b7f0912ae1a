// What kind of value a field holds: by the schema, or without one, by the look of each value.
import type { Operand } from "../check/operands/operand.ts";
import { checkBlockTest, checkRegexTest } from "../check/operands/text-tests.ts";
import { constant } from "../ir/build.ts";
import type { Expression } from "../ir/expression.ts";
import { operandOf } from "./request-values.ts";

export interface QueriedField extends Operand {
  /** `text` is split into words. `unmapped` may hold anything, and `exact` is any other mapped type, or `f.keyword`. */
  mapping: "text" | "exact" | "unmapped";
}

export function queriedField(field: Operand, name: string): QueriedField {
  const { fields, assumedType } = field.environment.settings;
  // A runtime field is computed from others, and has the exact type that its definition gives.
  if (field.value.kind !== "field") return { ...field, mapping: "exact" };
  const own = fields?.get(name);
  const mapped = own?.type === "alias" ? fields?.get(own.target!) : own;
  if ((mapped?.type ?? assumedType?.(name))?.includes("text")) return { ...field, mapping: "text" };
  const isUnmapped = !mapped && field.value.type === "unknown" && !/\.(?:keyword|caseless)$/.test(name);
  return { ...field, mapping: isUnmapped ? "unmapped" : "exact" };
}

const texts = ({ environment }: Operand, ...values: string[]): Operand[] =>
  values.map((value) => operandOf(environment, constant(value)));

export function holdsDateText(field: Operand): Expression {
  return checkRegexTest(field, texts(field, "[0-9]{4}-[0-9]{2}-[0-9]{2}([T ][0-9][-+:.,0-9Z ]*)?"), false);
}

export function holdsAddress(field: Operand): Expression {
  return checkBlockTest(field, texts(field, "0.0.0.0/0", "::/0"));
}

/** A condition that one and the same item of an array must meet in all its parts. */
export function forOneItem(field: Operand, conditionOf: (item: Operand) => Expression): Expression {
  if (field.value.kind !== "field") return conditionOf(field);
  const variable = field.environment.rule.variables++;
  const item: Expression = { ...field.value, nullValue: undefined, root: { kind: "item", index: variable }, path: [] };
  return {
    kind: "search",
    type: "boolean",
    array: field.value,
    variable,
    condition: conditionOf({ ...field, value: item }),
  };
}
