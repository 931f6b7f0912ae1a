import type { Path } from "../../../runtime/values/path.ts";
import { nearest, Problem } from "../../diagnostics/problem.ts";
import type { Field, Root } from "../../ir/expression.ts";
import type * as ast from "../../parse/ast.ts";
import { lookUpField, typeOfField } from "../../schema/schema.ts";
import { type CheckOptions, type Counted, type Environment, isEndgame, type PipeInput } from "./environment.ts";

/** A field of an event, whichever event that is. */
export function eventField(
  { fields, timestampField, dialect }: CheckOptions,
  written: Path,
  root: Root = { kind: "event" },
): Field {
  const [known, path] = (fields && lookUpField(fields, written)) ?? [undefined, written];
  const isTimestamp = [written, path].some((candidate) => candidate.join(".") === timestampField);
  const type = isTimestamp ? "date" : typeOfField(known);
  return {
    kind: "field",
    type,
    root,
    path,
    view: dialect === "endgame" ? "single" : "items",
    nullValue: known?.nullValue,
    isCaseless: (written.length > 1 && written.at(-1) === "caseless") || undefined,
  };
}

/** A field that an option names, or that has a fixed meaning. */
export function configuredField(settings: CheckOptions, name: string): Field {
  return eventField(settings, name.split("."));
}

/** A field that a rule names, which a schema must then have. */
function writtenField(environment: Environment, node: ast.Field, path: Path, root?: Root): Field {
  const { settings, rule } = environment;
  const { fields } = settings;
  const name = path.filter((step) => typeof step === "string").join(".");
  if (fields && path.length > 0 && !node.isOptional && name !== settings.timestampField && !lookUpField(fields, path)) {
    const isChoice = isEndgame(environment) && typeOfField(lookUpField(fields, path.slice(0, -1))?.[0]) === "string";
    const similar = isChoice ? undefined : nearest(name, [...fields.keys()]);
    if (!isChoice)
      throw new Problem(
        "unknown-field",
        node,
        name,
        similar ? `Did you mean ${similar}?` : `If it may be absent, write ?${name}`,
      );
  }
  if (path.length > 0) rule.fieldNames?.set(node, name);
  const unapplied = fields?.get(name)?.unapplied;
  if (unapplied) rule.problems.push(new Problem("mapping-not-applied", node, unapplied, name));
  return eventField(settings, path, root);
}

/** One of the values in a row of `count`. */
export function countedField(environment: Environment, index: number, { type, isCaseless }: Counted): Field {
  const view = isEndgame(environment) ? "single" : "items";
  return { kind: "field", type, root: { kind: "result" }, path: ["keys", index], view, isCaseless };
}

function fieldOfResult(environment: Environment, { events, counted }: PipeInput, node: ast.Field): Field {
  const [first, index, ...rest] = node.path;
  if (counted) {
    const key =
      first === "key" && node.path.length <= 2
        ? (index ?? 0)
        : counted.findIndex(({ name }) => name === node.path.join("."));
    if (typeof key !== "number" || key < 0 || key >= counted.length) {
      throw new Problem("not-allowed-here", node, node.path.join("."), "after count").withHelp(
        "A row has count, percent, and the fields counted",
      );
    }
    return countedField(environment, key, counted[key]);
  }
  if (first !== "events" || typeof index !== "number")
    return writtenField(environment, node, node.path, { kind: "stage", index: events.indexOf(true) });
  if (index >= events.length) throw new Problem("no-such-stage", node, index, events.length - 1);
  return writtenField(environment, node, rest, { kind: "stage", index });
}

export function checkField(environment: Environment, node: ast.Field): Field {
  const { names, pipeInput } = environment;
  const [first, ...rest] = node.path;
  const binding = names.get(`${first}`);
  if (binding?.kind === "place") {
    const { field, isOutOfReach } = binding;
    if (isOutOfReach) throw new Problem("not-allowed-here", node, first, "in a join key or a lineage query");
    return field.root.kind === "stage"
      ? writtenField(environment, node, rest, field.root)
      : {
          ...field,
          path: [...field.path, ...rest],
          isCaseless: rest.at(-1) === "caseless" || (rest.length === 0 && field.isCaseless),
        };
  }
  if (node.isVariable) throw new Problem("unknown-variable", node, first);
  return pipeInput ? fieldOfResult(environment, pipeInput, node) : writtenField(environment, node, node.path);
}
