import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { LineCounter, parseDocument, type YAMLSeq } from "yaml";
import { isRecord } from "../../compiler/basics/index.ts";
import { decodeText, reasonOf } from "../../files/index.ts";
import { Failure } from "../failure.ts";

/** A match as a test states it: the numbers of its events from 1, with null for a missing one; or a count. */
export type StatedMatch = (number | null)[] | { keys: unknown[]; count: number };

export interface TestCase {
  name: string;
  /** The file and line. */
  place: string;
  line: number;
  rule?: string;
  /** The events, or the path of a file of them. */
  events: Record<string, unknown>[] | string;
  matches: StatedMatch[];
  now?: number;
}

export class TestFileFailure extends Failure {
  readonly line: number;

  constructor(file: string, line: number, reason: string) {
    super(`${file}:${line}: ${reason}`);
    this.line = line;
  }
}

const caseKeys = ["name", "events", "matches", "rule", "now"];

function statedMatchOf(value: unknown): StatedMatch | undefined {
  if (isRecord(value)) {
    const { keys = [], count, ...others } = value;
    return Array.isArray(keys) && typeof count === "number" && Object.keys(others).length === 0
      ? { keys, count }
      : undefined;
  }
  const numbers = [value].flat();
  return numbers.some(Boolean) &&
    numbers.every((number) => number === null || (Number.isInteger(number) && (number as number) > 0))
    ? (numbers as number[])
    : undefined;
}

function caseOf(value: unknown, file: string, line: number): TestCase {
  const refuse = (reason: string): Failure => new TestFileFailure(file, line, reason);
  if (!isRecord(value)) throw refuse("A case needs name, events and matches");
  const { name, events, matches, rule, now } = value;
  const unknown = Object.keys(value).find((key) => !caseKeys.includes(key));
  if (unknown) throw refuse(`A case has no ${unknown}; it takes ${caseKeys.join(", ")}`);
  if (typeof name !== "string" || name === "") throw refuse("This case has no name");
  if (typeof events !== "string" && !(Array.isArray(events) && events.length > 0 && events.every(isRecord))) {
    throw refuse("events must be a list of at least one object, or the name of a file");
  }
  if (!Array.isArray(matches))
    throw refuse("This case does not state what it expects. List its matches, or write matches: [] for none");
  const stated = matches.map(statedMatchOf);
  if (!stated.every((match) => match !== undefined))
    throw refuse("A match is an event's number from 1, a list of them, or { keys, count }");
  const time = now === undefined ? undefined : Date.parse(/[+Z]|T.*-/.test(`${now}`) ? `${now}` : `${now}Z`);
  if (Number.isNaN(time)) throw refuse("now must be a time in ISO 8601");
  return {
    name,
    place: `${file}:${line}`,
    line,
    rule: rule === undefined ? undefined : `${rule}`,
    events: typeof events === "string" ? resolve(dirname(file), events) : events,
    matches: stated,
    now: time,
  };
}

const narrowed = (_: unknown, value: unknown): unknown =>
  typeof value === "bigint" && Number.isSafeInteger(Number(value)) ? Number(value) : value;

export function readTestFile(file: string): TestCase[] {
  const lineCounter = new LineCounter();
  const lineAt = (offset = 0): number => lineCounter.linePos(offset).line;
  try {
    const document = parseDocument(decodeText(readFileSync(file)), {
      lineCounter,
      intAsBigInt: true,
      merge: true,
      prettyErrors: false,
    });
    const [error] = document.errors;
    if (error) throw new TestFileFailure(file, lineAt(error.pos[0]), error.message);
    const { cases, ...others } = document.toJS({ reviver: narrowed }) ?? {};
    if (!Array.isArray(cases) || cases.length === 0 || Object.keys(others).length > 0)
      throw new Failure(`${file}: A test file holds just cases:, with a list of at least one`);
    const nodes = (document.get("cases") as YAMLSeq<{ range?: number[] }>).items;
    return cases.map((value, index) => caseOf(value, file, lineAt(nodes?.[index]?.range?.[0])));
  } catch (error) {
    throw error instanceof Failure ? error : new Failure(`Cannot read ${file}: ${reasonOf(error)}`);
  }
}
