import { Problem, suggest } from "../diagnostics/problem.ts";
import type { Type } from "../ir/expression.ts";
import type { Pipe } from "../ir/rule.ts";
import type * as ast from "../parse/ast.ts";
import { checkCondition, checkOperand } from "./expression.ts";
import { type Binding, type Counted, type Environment, recovering, withNames } from "./operands/environment.ts";
import { countedField } from "./operands/fields.ts";
import { inNormalForm, inSortOrder } from "./operands/normal-form.ts";
import { isCaseless, type Operand } from "./operands/operand.ts";

const pipeNames = ["head", "tail", "filter", "unique", "unique_count", "count", "sort"];

function countedOf({ value, node }: Operand): Counted {
  const isTyped = value.kind === "field" || value.type === "date";
  const name = node.kind === "field" ? node.path.join(".") : undefined;
  return { name, type: isTyped ? value.type : "unknown", isCaseless: isCaseless(value) };
}

function checkPipe(environment: Environment, node: ast.Pipe, counted: Counted[]): Pipe {
  const { name, args } = node;
  const kind = name.text;
  if (kind === "head" || kind === "tail") {
    const count = args.length === 1 ? checkOperand(environment, args[0]).value : undefined;
    if (count?.kind !== "constant" || count.type !== "integer" || typeof count.value !== "number" || count.value < 0) {
      throw new Problem("pipe-arguments", node, kind, "one whole number, 0 or more");
    }
    return { kind, count: count.value };
  }
  if (kind === "filter") {
    if (args.length !== 1) throw new Problem("pipe-arguments", node, kind, "one condition");
    return { kind, condition: checkCondition(environment, args[0]) };
  }
  if (kind !== "unique" && kind !== "unique_count" && kind !== "count" && kind !== "sort") {
    throw new Problem("unknown-pipe", name, kind, suggest(kind, pipeNames, `The pipes are ${pipeNames.join(", ")}`));
  }
  if (args.length === 0 && kind !== "count") throw new Problem("pipe-arguments", node, kind, "at least one value");
  const operands = args.map((arg) => checkOperand(environment, arg));
  if (kind === "sort") return { kind, values: operands.map(inSortOrder) };
  const values = operands.map(inNormalForm);
  if (kind !== "count") return { kind, values };
  counted.push(...operands.map(countedOf));
  const order = operands.map((operand, index) =>
    inSortOrder({ ...operand, value: countedField(environment, index, counted[index]) }),
  );
  return { kind, values, order };
}

const tallyField = (name: string, type: Type): [string, Binding] => [
  name,
  { kind: "place", field: { kind: "field", type, root: { kind: "result" }, path: [name], view: "single" } },
];

/** `events` tells which of a match's events are there. */
export function checkPipes(outer: Environment, nodes: ast.Pipe[], events: boolean[]): Pipe[] {
  let environment: Environment = { ...outer, pipeInput: { events }, withoutLineage: "in a pipe" };
  return nodes.flatMap((node) => {
    const counted: Counted[] = [];
    const pipes = recovering(environment, [], () => [checkPipe(environment, node, counted)]);
    const kind = node.name.text;
    if (kind === "count" || kind === "unique_count")
      environment = withNames(environment, [tallyField("count", "integer"), tallyField("percent", "float")]);
    if (kind === "count") environment = { ...environment, pipeInput: { events: [], counted } };
    return pipes;
  });
}
