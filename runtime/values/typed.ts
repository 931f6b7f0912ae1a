// For fields whose type a schema gives.
import { detached, type Found, hasOwn, isArray, items } from "./fields.ts";
import { type Path, readPath } from "./path.ts";
import { textOf } from "./scalars.ts";

function holdsNull(holder: unknown, key: string): boolean {
  const value = hasOwn(holder, key) ? (holder as Found)![key] : undefined;
  return value === null || (isArray(value) && value.includes(null));
}

/** A field with `null_value`, which stands in for a null that is written, but not for an absent field. */
export function withNullValue(value: unknown, root: unknown, path: Path, nullValue: unknown): unknown {
  for (let split = 0; split < path.length; split++) {
    const holders = items(readPath(root, path.slice(0, split)));
    const key = path.slice(split).join(".");
    const isWrittenNull = isArray(holders) ? holders.some((holder) => holdsNull(holder, key)) : holdsNull(holders, key);
    if (isWrittenNull) return value === null ? nullValue : [nullValue].concat(detached(value));
  }
  return value;
}

const versionSyntax = /^(\d+(?:\.\d+)*)(?:-([0-9A-Za-z.-]+))?(\+[0-9A-Za-z.-]*)?$/;

/** A text that sorts as Semantic Versioning does. What is no version sorts after all that are. */
export function versionOrder(value: unknown): string | null {
  // Marks in the order in which they sort. A prerelease is before its release, and a number before a word.
  const prereleaseMark = "\x01";
  const releaseMark = "\x02";
  const separator = "\x03";
  const numberMark = "\x04";
  const wordMark = "\x05";
  const text = textOf(value);
  if (text === null) return null;
  const parts = text.length > 256 ? null : versionSyntax.exec(text);
  if (!parts) return `\uffff${text}`;
  const [, core, prerelease, build = ""] = parts;
  const encode = (list: string): string =>
    list
      .split(".")
      .map((part) => (/^\d+$/.test(part) ? numberMark + String.fromCharCode(part.length) + part : wordMark + part))
      .join(separator);
  return `${encode(core!)}${prerelease ? prereleaseMark + encode(prerelease) : releaseMark}\0${build}`;
}
