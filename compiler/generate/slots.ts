import { isMultiFieldName } from "../../runtime/values/path.ts";
import { type Field, fieldKey } from "../ir/expression.ts";
import { type Code, js } from "./code.ts";
import type { FieldReading } from "./context.ts";
import { findField } from "./find-field.ts";
import type { Scope } from "./scope.ts";

/** Can the reader's one pass over an event's keys find this field? */
export function isPlainField({ root, path, view, nullValue }: Field): boolean {
  const hasOnlyNames =
    path.every((step) => typeof step === "string") && !(path.length > 1 && path.slice(1).some(isMultiFieldName));
  return root.kind === "event" && view === "items" && nullValue === undefined && hasOnlyNames;
}

/** The fields that a reader takes from each event, each into a slot. */
export class Slots implements FieldReading {
  private readonly scope: Scope;
  private readonly fields: Field[] = [];
  private readonly slotOfKey = new Map<string, number>();

  constructor(scope: Scope) {
    this.scope = scope;
  }

  get count(): number {
    return this.fields.length;
  }

  /** A field that is not plain is then computed for every event. */
  slotOf(field: Field): number {
    const key = fieldKey(field);
    if (!this.slotOfKey.has(key)) this.slotOfKey.set(key, this.fields.push(field) - 1);
    return this.slotOfKey.get(key)!;
  }

  read(field: Field): Code {
    return isPlainField(field)
      ? js`reader.fields[${this.slotOf(field)}]`
      : findField(this.scope, field, js`reader.event`);
  }

  createReader(): Code {
    const { scope, fields } = this;
    const names = fields.map((field) => (isPlainField(field) ? field.path.join(".") : null));
    const computed = fields.flatMap((field, slot) =>
      isPlainField(field) ? [] : [js`${scope.runtime("fillSlot")}(reader, ${slot}, ${this.read(field)});`],
    );
    const shape = {
      parameters: [[js`reader`, scope.type("Reader")] as [Code, Code]],
      returns: js`void`,
      body: computed,
    };
    const compute = computed.length > 0 ? js`, ${scope.function(["compute", "fields"], shape)}` : js``;
    return js`${scope.runtime("slotReader")}(${names}${compute})`;
  }
}
