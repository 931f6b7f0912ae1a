import { isMultiFieldName } from "../../runtime/values/path.ts";
import { childrenOf, conjunctsOf, type Expression, type Field, fieldKey } from "../ir/expression.ts";
import { costOf } from "./simplify.ts";

/** The field that a lone rule looks at first, to turn most events away with a few loads. */
export interface Lead {
  field: Field;
  /** A test of that field alone, which every match passes. Without one, only its presence is asked. */
  test?: Expression;
}

/** In ECS these say what kind of event it is, which tells little, and often in arrays, which are slow to read. */
const commonRoots = new Set<string | number>(["event", "host", "agent", "data_stream"]);
const cheapCost = 4;

function leadOf(conjunct: Expression): Lead[] {
  const test = conjunct.kind === "holds" ? conjunct.operand : conjunct;
  if (test.kind !== "text" && test.kind !== "call") return [];
  const [field, ...others] = childrenOf(test);
  if (field?.kind !== "field" || field.root.kind !== "event" || field.view === "whole" || field.nullValue !== undefined)
    return [];
  if (others.some(({ kind }) => kind !== "constant") || (test.kind === "call" && test.strictArgs === 0)) return [];
  if (field.path.length > 4 || field.path.some((step) => typeof step === "number" || isMultiFieldName(step))) return [];
  // Events of every category have a process, so a costly test of it should wait for the category's.
  return [costOf(test) > cheapCost && field.path[0] === "process" ? { field } : { field, test }];
}

export function chooseLead(condition: Expression, category: Field): Lead | undefined {
  const leads = conjunctsOf(condition).flatMap(leadOf);
  return (
    leads.find(({ field }) => !commonRoots.has(field.path[0]) && fieldKey(field) !== fieldKey(category)) ?? leads[0]
  );
}
