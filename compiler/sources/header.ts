// The comments such as `// @name ...` with which an .eql file may open.
import { severities } from "../basics/severities.ts";
import { nearest, Problem } from "../diagnostics/problem.ts";

export interface Header {
  id?: string;
  name?: string;
  severity?: string;
  techniques: string[];
  /** The ids of the exception lists that apply. */
  exceptions: string[];
  problems: Problem[];
}

const tags = ["id", "name", "severity", "technique", "exceptions"];
const techniqueId = /^T\d{4}(?:\.\d{3})?$/;
const spaceOrComment = /[\s\ufeff]+|\/\*[^]*?\*\/|\/\/[^\r\n]*/gy;

/** Gives what is wrong with the tag, if anything. */
function readTag(header: Header, tag: string, value: string): string | undefined {
  if (!tags.includes(tag)) {
    // Other tags, such as @author, are for people.
    const meant = tag.length > 3 ? nearest(tag, tags.slice(1)) : undefined;
    return meant && meant[0] === tag[0].toLowerCase() && tag !== "note" ? `Did you mean @${meant}?` : undefined;
  }
  if (value === "") return "Write its value after it";
  const words = value.split(/[\s,]+/).filter(Boolean);
  if (tag === "exceptions") return void header.exceptions.push(...words);
  if (tag === "technique") {
    const ids = words.map((word) => word.toUpperCase());
    header.techniques.push(...ids.filter((id) => techniqueId.test(id)));
    return ids.every((id) => techniqueId.test(id))
      ? undefined
      : "Write ids of MITRE ATT&CK, such as T1059 or T1059.001";
  }
  const key = tag as "id" | "name" | "severity";
  if (header[key] !== undefined) return "It is given twice";
  if (key === "severity" && !severities.includes(value.toLowerCase())) return `Write one of ${severities.join(", ")}`;
  header[key] = key === "severity" ? value.toLowerCase() : value;
  return undefined;
}

export function headerOf(text: string): Header {
  const header: Header = { techniques: [], exceptions: [], problems: [] };
  for (const { 0: found, index: start } of text.matchAll(spaceOrComment)) {
    const [, tag, value] = /^\/\/\s*@(\w+):?(.*)/.exec(found) ?? [];
    const help = tag === undefined ? undefined : readTag(header, tag, value.trim());
    if (help) header.problems.push(new Problem("invalid-metadata", { start, end: start + found.length }, tag, help));
  }
  return header;
}
