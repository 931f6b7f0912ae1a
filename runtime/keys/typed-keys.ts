// Snapshots of format 1 hold keys as the events spelt them. A rule with typed keys brings them into their normal forms.
import { textOf } from "../values/scalars.ts";

/** For each key, or each argument of a pipe: what gives its normal form, if its type has one. */
export type NormalForms = (((value: unknown) => unknown) | null)[];

function normalText(forms: NormalForms, index: number, text: string): string {
  // Any epoch milliseconds were a number, though four digits as text are a year.
  return textOf(forms[index]?.(/^\d{4}$/.test(text) ? Number(text) : text)) ?? text;
}

/** Takes the ids of join keys, in which each part is "-" or has its length in front. */
export function renameKeys(forms: NormalForms): (id: string) => string {
  return (id) => {
    let renamed = "";
    for (let index = 0; id !== ""; index++) {
      const [head, length] = /^-|^(\d+):/.exec(id)!;
      const end = head.length + Number(length ?? 0);
      const text = normalText(forms, index, id.slice(head.length, end));
      renamed += length === undefined ? head : `${text.length}:${text}`;
      id = id.slice(end);
    }
    return renamed;
  };
}

/** Takes the ids of a pipe's values, which are JSON lists of their texts. */
export function renameValues(forms: NormalForms): (id: string) => string {
  return (id) => {
    const texts: (string | null)[] = JSON.parse(id || "null");
    return texts ? JSON.stringify(texts.map((text, index) => text && normalText(forms, index, text))) : id;
  };
}

export function renamedEntries<T>(entries: [string, T][], rename: ((id: string) => string) | undefined): [string, T][] {
  return rename ? entries.map(([id, value]) => [rename(id), value]) : entries;
}
