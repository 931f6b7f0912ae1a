import { printable } from "../../compiler/diagnostics/index.ts";

/** Unlike `JSON.stringify`, writes bigints, and takes any depth. */
function stringifyAnything(root: unknown): string {
  let text = "";
  // The stack holds text that is ready, and values yet to be written.
  const stack: (string | { value: unknown })[] = [{ value: root }];
  while (stack.length > 0) {
    const next = stack.pop()!;
    if (typeof next === "string") {
      text += next;
      continue;
    }
    const { value } = next;
    if (typeof value === "bigint") text += value;
    else if (typeof value !== "object" || value === null) text += JSON.stringify(value) ?? "null";
    else {
      const isList = Array.isArray(value);
      const entries = Object.entries(value).filter(([, member]) => isList || member !== undefined);
      text += isList ? "[" : "{";
      stack.push(isList ? "]" : "}");
      for (let index = entries.length - 1; index >= 0; index--) {
        const [key, member] = entries[index];
        stack.push({ value: member }, `${index > 0 ? "," : ""}${isList ? "" : `${JSON.stringify(key)}:`}`);
      }
    }
  }
  return text;
}

/** One line of JSON, or indented if it can be. The control characters that JSON allows bare are escaped too, for a terminal's sake. */
export function toJson(value: unknown, isIndented = false): string {
  try {
    if (isIndented) return JSON.stringify(value, null, 2).replace(/[^\n]+/g, printable);
    return printable(JSON.stringify(value));
  } catch {
    return printable(stringifyAnything(value));
  }
}
