import type { Path } from "../../runtime/values/path.ts";
import { Problem } from "../diagnostics/problem.ts";
import type { Field, Root } from "../ir/expression.ts";
import type { Settings } from "../options.ts";
import type * as ast from "../parse/ast.ts";
import type { Environment, PipeInput } from "./environment.ts";

/** A field of an event, whichever event that is. */
export function eventField(settings: Settings, path: Path, root: Root = { kind: "event" }): Field {
  const type = path.join(".") === settings.timestampField ? "date" : "unknown";
  return { kind: "field", type, root, path, view: settings.dialect === "endgame" ? "single" : "items" };
}

/** A field that an option names, or that has a fixed meaning. */
export function configuredField(settings: Settings, name: string): Field {
  return eventField(settings, name.split("."));
}

function fieldOfResult({ settings }: Environment, { events, counted }: PipeInput, node: ast.Field): Field {
  const [first, index, ...rest] = node.path;
  if (counted) {
    const key = first === "key" && node.path.length <= 2 ? (index ?? 0) : counted.indexOf(node.path.join("."));
    if (typeof key !== "number" || key < 0 || key >= counted.length) {
      throw new Problem("not-allowed-here", node, node.path.join("."), "after count").withHelp(
        "A row has count, percent, and the fields counted",
      );
    }
    return { ...eventField(settings, ["keys", key], { kind: "result" }), type: "unknown" };
  }
  if (first !== "events" || typeof index !== "number")
    return eventField(settings, node.path, { kind: "stage", index: events.indexOf(true) });
  if (index >= events.length) throw new Problem("no-such-stage", node, index, events.length - 1);
  return eventField(settings, rest, { kind: "stage", index });
}

export function checkField(environment: Environment, node: ast.Field): Field {
  const { settings, names, pipeInput } = environment;
  const [first, ...rest] = node.path;
  const binding = names.get(`${first}`);
  if (binding?.kind === "place") {
    const { field, isOutOfReach } = binding;
    if (isOutOfReach) throw new Problem("not-allowed-here", node, first, "in a join key or a lineage query");
    return field.root.kind === "stage"
      ? eventField(settings, rest, field.root)
      : { ...field, path: [...field.path, ...rest] };
  }
  if (node.isVariable) throw new Problem("unknown-variable", node, first);
  return pipeInput ? fieldOfResult(environment, pipeInput, node) : eventField(settings, node.path);
}
