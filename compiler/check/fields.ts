import type { Field } from "../ir/expression.ts";
import type { Settings } from "../options.ts";
import type * as ast from "../parse/ast.ts";
import type { Environment } from "./environment.ts";

/** A field that an option names. */
export function configuredField(settings: Settings, name: string): Field {
  const type = name === settings.timestampField ? "date" : "unknown";
  return { kind: "field", type, root: { kind: "event" }, path: name.split("."), view: "items" };
}

export function checkField({ settings }: Environment, { path }: ast.Field): Field {
  return { ...configuredField(settings, path.join(".")), path };
}
