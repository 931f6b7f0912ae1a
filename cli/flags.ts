import { readFileSync } from "node:fs";
import { type Command, InvalidArgumentError, Option } from "commander";
import { dialects, millisecondsIn } from "../compiler/basics/index.ts";
import type { CompileOptions, DetectorOptions } from "../compiler/index.ts";
import { readSchema } from "../compiler/options/index.ts";
import { dateOrders, decodeText, isListName, isTextEncoding, type ReadOptions, reasonOf } from "../files/index.ts";
import { UsageError } from "./failure.ts";
import type { SiftOptions } from "./sift/index.ts";

export interface RuleFlags extends Omit<CompileOptions, "format" | "minify" | "schema"> {
  schema?: string[];
  exceptions?: string[];
  query?: string;
  encoding?: string;
}

export interface EventFlags extends RuleFlags, Pick<ReadOptions, "eventsAt" | "dateOrder"> {}

export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

const ruleOptions = (): Option[] => [
  new Option("--dialect <name>", "the kind of EQL (default: elasticsearch)").choices(dialects),
  new Option("--time-zone <zone>", "the zone of the date functions, such as Europe/Berlin (default: UTC)"),
  new Option("--category-field <field>", "the field that holds an event's category (default: event.category)"),
  new Option("--timestamp-field <field>", "the field that holds an event's time (default: @timestamp)"),
  new Option("--tiebreaker-field <field>", "orders events of the same time (default: the order of arrival)"),
  new Option("--implicit-join-key-field <field>", "a join key to put before every rule's own, such as host.id"),
  new Option(
    "--source-field <field>",
    'events with one value of it share a clock; "none" for one clock (default: host.id, host.name or agent.id)',
  ),
  new Option(
    "--schema <file>",
    'an Elasticsearch mapping, or "ecs": checks field names and types; can be repeated',
  ).argParser(repeated),
  new Option(
    "--exceptions <file>",
    "exception lists that Kibana exported apart from the rules; can be repeated",
  ).argParser(repeated),
  new Option("--deny-warnings", "fail on a warning as on an error"),
  new Option("--skip-invalid", "leave out rules with errors instead of failing"),
];

export function withRuleFlags(command: Command): Command {
  command.option("-q, --query <eql>", "a query, in the place of rule files");
  return withCompileFlags(command);
}

export function withCompileFlags(command: Command): Command {
  for (const option of ruleOptions()) command.addOption(option);
  return command;
}

/** The flags given that say how to compile. */
export function givenCompileFlags(flags: RuleFlags): Option[] {
  return ruleOptions().filter((option) => flags[option.attributeName() as keyof RuleFlags] !== undefined);
}

function readSchemaFile(path: string): object | "ecs" {
  try {
    return path === "ecs" ? path : JSON.parse(decodeText(readFileSync(path)));
  } catch (error) {
    throw new UsageError(`Cannot read the schema ${path}: ${reasonOf(error)}`);
  }
}

/** By the flag's own list, so that a command reads its schemas once. */
const schemasRead = new WeakMap<string[], { schemas: (object | "ecs")[]; fields: ReadOptions["fieldTypes"] }>();

function schemasOf(paths: string[]): NonNullable<ReturnType<typeof schemasRead.get>> {
  if (!schemasRead.has(paths)) {
    const schemas = paths.map(readSchemaFile);
    const { fields, fault } = readSchema(schemas, paths);
    if (fault) throw new UsageError(`Invalid value for --schema: ${fault}`);
    schemasRead.set(paths, { schemas, fields });
  }
  return schemasRead.get(paths)!;
}

export function compileOptionsOf(flags: RuleFlags): CompileOptions {
  // Exception lists are read with the rules.
  const names = givenCompileFlags(flags)
    .map((option) => option.attributeName() as keyof RuleFlags)
    .filter((name) => name !== "exceptions");
  return Object.fromEntries(
    names.map((name) => [name, name === "schema" ? schemasOf(flags.schema!).schemas : flags[name]]),
  );
}

function encodingName(text: string): string {
  if (isTextEncoding(text)) return text;
  throw new InvalidArgumentError("Expected an encoding such as windows-1251, cp850, shift_jis, gbk or utf-16le.");
}

function listName(text: string): string {
  if (isListName(text)) return text;
  throw new InvalidArgumentError("Expected the name of a field, such as data.items.");
}

export function withEncodingFlag(command: Command): Command {
  return command.option(
    "--encoding <name>",
    "the encoding of files without a byte-order mark, such as windows-1251 (default: UTF-8)",
    encodingName,
  );
}

/** For the commands that read event files. */
export function withEventFlags(command: Command): Command {
  return withEncodingFlag(command)
    .option("--events-at <field>", "the list that holds the events in a JSON file, such as data.items", listName)
    .addOption(
      new Option(
        "--date-order <order>",
        "the order of day, month and year in a time such as 03/04/2026 (default: what the file shows)",
      ).choices(dateOrders),
    );
}

export function readOptionsOf({ encoding, eventsAt, dateOrder, schema }: EventFlags): ReadOptions {
  return { encoding, eventsAt, dateOrder, fieldTypes: schema && schemasOf(schema).fields };
}

export interface SiftFlags extends EventFlags, Pick<SiftOptions, "threads" | "checkInput"> {}

export function withCheckInputFlag(command: Command): Command {
  return command.option("--check-input", "parse every line of a large input, also those that no rule can match");
}

/** For the commands that go through files once. */
export function withSiftFlags(command: Command): Command {
  return withCheckInputFlag(withEventFlags(command)).option(
    "--threads <count>",
    "how many threads may read a large input (default: one for each core, up to 8, or 5 for 100 rules or more)",
    wholeNumber(1, 256),
  );
}

export function siftOptionsOf(flags: SiftFlags): SiftOptions {
  return { ...readOptionsOf(flags), threads: flags.threads, checkInput: flags.checkInput };
}

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(
      `Expected a whole number, ${most < Number.MAX_SAFE_INTEGER ? `from ${least} to ${most}` : `${least} or more`}.`,
    );
  };
}

/** Milliseconds in a time such as `30s`; NaN if it is none. */
export function parseDuration(text: string): number {
  const [, amount, unit = "ms"] = /^(\d+(?:\.\d+)?)([a-z]+)?$/.exec(text) ?? [];
  return Number(amount) * (millisecondsIn(unit) ?? NaN);
}

export function duration(text: string): number {
  if (Number.isFinite(parseDuration(text))) return parseDuration(text);
  throw new InvalidArgumentError("Expected milliseconds, or a time such as 500ms, 30s, 5m, 2h or 1d.");
}

export type DetectorFlags = Pick<DetectorOptions, "maxKeys" | "maxLateness" | "maxSilence" | "maxSamplesPerKey">;

export function withDetectorFlags(command: Command, usualLateness: string, usualKeys: string): Command {
  return command
    .option(
      "--max-lateness <time>",
      `how long events of a stream may wait to be put in order (default: ${usualLateness})`,
      duration,
    )
    .option(
      "--max-silence <time>",
      'how long a silent host keeps its partial matches, or "forever" (default: 1h)',
      (text) => (text === "forever" ? Infinity : duration(text)),
    )
    .option("--max-keys <count>", `the bound on each rule's state (default: ${usualKeys})`, wholeNumber(1))
    .option("--max-samples-per-key <count>", "how many samples a key may give (default: 1)", wholeNumber(1));
}

export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}
