import { isMultiFieldName, type Path } from "../../runtime/values/path.ts";
import { type Field, fieldKey } from "../ir/expression.ts";
import { type Code, js } from "./code.ts";
import { findField } from "./find-field.ts";
import type { Scope } from "./scope.ts";

/** Can the reader's one pass over an event's keys find this field? */
export function isPlainField({ root, path, view, nullValue }: Field): boolean {
  const hasOnlyNames =
    path.every((step) => typeof step === "string") && !(path.length > 1 && path.slice(1).some(isMultiFieldName));
  return root.kind === "event" && view === "items" && nullValue === undefined && hasOnlyNames;
}

/** Each name of a path doubles its spellings. */
const longestSpelledPath = 4;

/** The nested spelling comes first. */
function spellingsOf(path: Path): string[][] {
  if (path.length === 0) return [[]];
  return path.flatMap((_, last) =>
    spellingsOf(path.slice(last + 1)).map((rest) => [path.slice(0, last + 1).join("."), ...rest]),
  );
}

/** The fields that a reader takes from each event, each into a slot. */
export class Slots {
  private readonly scope: Scope;
  private readonly fields: Field[] = [];
  private readonly slotOfKey = new Map<string, number>();

  /** The module reads so few fields that it asks the event for each, and has no slots after all. */
  private readonly isUnused: boolean;

  constructor(scope: Scope, isUnused: boolean) {
    this.scope = scope;
    this.isUnused = isUnused;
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

  /** The value of a field of the reader's event. */
  read(field: Field): Code {
    const { scope, isUnused } = this;
    if (!isPlainField(field) || (isUnused && field.path.length > longestSpelledPath))
      return findField(scope, field, js`reader.event`);
    if (!isUnused) return js`reader.fields[${this.slotOf(field)}]`;
    const spellings = scope.constant([...field.path, "spellings"], js`${spellingsOf(field.path)}`);
    return js`${scope.runtime("readSpellings")}(reader, ${spellings})`;
  }

  /** Comes last, when all slots are handed out. */
  createReader(): Code {
    const { scope, fields } = this;
    if (this.isUnused) return scope.runtime("plainReader");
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
