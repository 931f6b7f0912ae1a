// A case file holds cases of this form:
//
//   === A name {"compile": "options"}
//   a query
//   + {"an event": "that matches"}
//   - {"an event": "that does not"}
//
// or with plain events and then `==> [[1, 2]]`, the numbers of the events in each match,
// or with no events and `==> error code line:column text of the message or its help`.
import { readdirSync, readFileSync } from "node:fs";
import { numbered } from "./run.js";

function parseCase(file, text) {
  const [title, ...lines] = text.trimEnd().split("\n");
  const [, name, options = "{}"] = /^(.*?) ?(\{.*\})?$/.exec(title);
  const isEvent = (line) => /^([+-] )?\{/.test(line);
  const eventLines = lines.filter(isEvent);
  const stated = lines.find((line) => line.startsWith("==> "))?.slice(4);
  const query = lines.filter((line) => !isEvent(line) && !line.startsWith("==> ")).join("\n");
  const events = numbered(eventLines.map((line) => JSON.parse(line.replace(/^[+-] /, ""))));
  const testCase = { name: `${file}: ${name}`, options: JSON.parse(options), query, events };
  const [, code, place, wording] = /^error (\S+) (\d+:\d+) ?(.*)/.exec(stated) ?? [];
  if (code) return { ...testCase, error: { code, place, wording } };
  if (events.length === 0 || (!stated && !eventLines.every((line) => /^[+-]/.test(line)))) {
    throw new Error(`${testCase.name} asserts nothing`);
  }
  return {
    ...testCase,
    expected: stated ? JSON.parse(stated) : eventLines.flatMap((line, index) => (line[0] === "+" ? [[index + 1]] : [])),
  };
}

const folder = new URL("../cases/", import.meta.url);

export const cases = readdirSync(folder).flatMap((file) =>
  readFileSync(new URL(file, folder), "utf8")
    .split(/^=== /m)
    .slice(1)
    .map((text) => parseCase(file, text)),
);

/** A match as a case states it: its events' numbers, or for a count its keys and then the count. */
export function outline({ kind, keys, events, count }) {
  if (kind === "count") return [...keys, count];
  return [...events.map((event) => event && event.id), ...(count === undefined ? [] : [`x${count}`])];
}
