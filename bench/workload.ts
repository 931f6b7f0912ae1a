import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { leavesOf } from "../cli/output/rows.ts";
import type { GeneratedModule, RuleSource } from "../compiler/index.ts";
import { readRules } from "../files/rules/index.ts";

export interface Workload {
  rulesPath: string;
  rules: RuleSource[];
  lines: string[];
  events: unknown[];
}

const parseAll = (lines: string[]): unknown[] => lines.map((line) => JSON.parse(line));

export async function readWorkload(rulesPath: string, eventsPath: string): Promise<Workload> {
  const bytes = readFileSync(eventsPath);
  const lines = (eventsPath.endsWith(".gz") ? gunzipSync(bytes) : bytes)
    .toString()
    .split("\n")
    .filter((line) => line.trim());
  return { rulesPath, rules: await readRules([rulesPath]), lines, events: parseAll(lines) };
}

export function countMatches(module: GeneratedModule, events: unknown[]): number {
  const detector = module.createDetector({ onMatch() {} });
  for (const event of events) detector.push(event);
  detector.end();
  return detector.stats().matches;
}

export function withDottedKeys(event: unknown): string {
  return JSON.stringify(Object.fromEntries(leavesOf(event)));
}

/** Gives every object one of 64 extra keys, so that the engine sees 64 times as many shapes. */
export function withOddShape(event: unknown, index: number): string {
  return JSON.stringify(event).replace(/(^|":)\{"/g, `$1{"extra${index % 64}":0,"`);
}

/** Each host's lines stay in order, and the hosts take turns line by line. */
export function withHostsInTurn({ lines, events }: Workload): string[] {
  const linesOfHost = new Map<unknown, number>();
  const turns = events.map((event) => {
    const host = (event as { host?: { id?: unknown } }).host?.id;
    return linesOfHost.set(host, (linesOfHost.get(host) ?? 0) + 1).get(host)!;
  });
  return [...lines.keys()].sort((left, right) => turns[left] - turns[right]).map((index) => lines[index]);
}

const fieldOrString =
  /"""[^\n]*?"""+|"(?:\\.|[^"\\\n])*"|\/\*[^]*?\*\/|\/\/.*|[\w@]+(?:\.\w+)+|\b(?:regex|cidrmatch)\b/gi;

/** Shifts the letters of a query's literals, but for those that say what kind of event it is, and patterns with a syntax. */
function withShiftedLiterals(query: string, shift: number): string {
  const shifted = (letter: string): string => {
    const base = letter < "a" ? 65 : 97;
    return String.fromCharCode(base + ((letter.charCodeAt(0) - base + shift) % 26));
  };
  let keepsLiterals = true;
  let isInCidrCall = false;
  return query.replace(fieldOrString, (token) => {
    if (token.startsWith("/")) return token;
    if (!token.startsWith('"')) {
      keepsLiterals = isInCidrCall || /^(?:event\.|host\.os\.|data_stream\.|regex$)/.test(token);
      isInCidrCall = /^cidrmatch$/i.test(token);
      return token;
    }
    const pattern = token.startsWith('"""') ? /[a-z]/gi : /\\u\{\w+\}|\\.|[a-z]/gi;
    return keepsLiterals ? token : token.replace(pattern, (part) => (part.length === 1 ? shifted(part) : part));
  });
}

export function tenTimes(rules: RuleSource[]): RuleSource[] {
  return Array.from({ length: 10 }, (_, copy) =>
    rules.map(({ id, query, categoryField }) => ({
      id: `${id}/${copy}`,
      query: withShiftedLiterals(query, copy),
      categoryField,
    })),
  ).flat();
}
