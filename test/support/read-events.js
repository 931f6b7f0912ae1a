import { join } from "node:path";
import { scanEvents } from "../../dist/files/events/index.js";
import { folderWith } from "./cli.js";

/** Reads one file in this process. Warnings of absent fields are kept apart, as most inputs here are that bare. */
export async function read(content, { name = "a.json", description = {}, ...options } = {}) {
  const folder = folderWith({ [name]: content });
  const result = { events: [], problems: [], warnings: [], absent: [] };
  const short = (message) => message.replaceAll(join(folder, "/"), "");
  await scanEvents([join(folder, name)], description, {
    onEvent: (event) => result.events.push(event),
    onProblem: (message) => result.problems.push(short(message)),
    onWarning: (message) => result[/No event has/.test(message) ? "absent" : "warnings"].push(short(message)),
    ...options,
  });
  return result;
}
