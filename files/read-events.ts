import { isRecord } from "../compiler/basics/index.ts";
import type { CompileOptions, GeneratedModule } from "../compiler/index.ts";
import { resolveOptions } from "../compiler/options/index.ts";
import type { Finding } from "./events/findings.ts";
import { dateOrders, isListName } from "./events/options.ts";
import { inTurns } from "./events/turns.ts";
import { isTextEncoding } from "./text/decode.ts";

export interface ReadEventsOptions {
  /** The module that the events are for, which knows the field that holds their time. Default: `@timestamp`. */
  module?: GeneratedModule;
  /** The encoding of files that have no byte-order mark, such as `windows-1251`. Default UTF-8. */
  encoding?: string;
  /** The list that holds the events in a JSON file, such as `data.items`. */
  eventsAt?: string;
  /** The order of day, month and year in a time such as `03/04/2026`. Default: what the file shows. */
  dateOrder?: "dmy" | "mdy" | "ymd";
  /** Gives CSV columns their types, ahead of those of ECS. */
  schema?: CompileOptions["schema"];
  /** Told of each record or file that cannot be read, after which reading goes on. Without it, the first is thrown. */
  onError?(error: Error): void;
  /** Told of guesses and doubts. Default `process.emitWarning`. */
  onWarning?(message: string): void;
}

interface OptionCheck {
  expected: string;
  accepts(value: unknown): boolean;
}

const callback: OptionCheck = { expected: "a function", accepts: (value) => typeof value === "function" };

const optionChecks: Record<keyof ReadEventsOptions, OptionCheck> = {
  module: {
    expected: "a module that eqlc built",
    accepts: (value) => isRecord(value) && typeof value.createDetector === "function",
  },
  encoding: {
    expected: "an encoding such as windows-1251",
    accepts: (value) => typeof value === "string" && isTextEncoding(value),
  },
  eventsAt: {
    expected: "the name of a field, such as data.items",
    accepts: (value) => typeof value === "string" && isListName(value),
  },
  dateOrder: { expected: dateOrders.join(" or "), accepts: (value) => dateOrders.some((order) => order === value) },
  schema: {
    expected: 'a mapping or "ecs", or a list of such',
    accepts: (value) => [value].flat().every((each) => each === "ecs" || isRecord(each)),
  },
  onError: callback,
  onWarning: callback,
};

function checkArguments(paths: readonly unknown[], options: ReadEventsOptions): void {
  if (!Array.isArray(paths) || paths.some((path) => typeof path !== "string"))
    throw new TypeError("readEvents takes a list of paths");
  if (!isRecord(options)) throw new TypeError("readEvents takes its options as an object");
  const known = Object.keys(optionChecks);
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (!known.includes(name))
      throw new TypeError(`readEvents has no option ${name}. The options are ${known.join(", ")}`);
    const { expected, accepts } = optionChecks[name as keyof ReadEventsOptions];
    if (!accepts(value)) throw new TypeError(`The option ${name} must be ${expected}`);
  }
}

/** The events of files and folders in any format that `eqlc run` reads, or of standard input for "-". */
export function readEvents(paths: readonly string[], options: ReadEventsOptions = {}): AsyncIterable<unknown> {
  const pathList = typeof paths === "string" ? [paths] : paths;
  checkArguments(pathList, options);
  const { module, encoding, eventsAt, dateOrder, schema, onError } = options;
  const { onWarning = (message: string) => process.emitWarning(message, "EqlcWarning") } = options;
  const fieldTypes = resolveOptions({ schema }).checking.fields;
  const reading = { module, encoding, eventsAt, dateOrder, fieldTypes, stopsAtProblem: !onError };

  // The callbacks are called from here, so that what they throw reaches the loop, and is not blamed on a file.
  async function* events(): AsyncGenerator<unknown, void> {
    // A program that only compiles does not wait for the readers to load.
    const { find } = await import("./events/findings.ts");
    for await (const findings of inTurns<Finding>((turns) => find([...pathList], reading, turns))) {
      for (const finding of findings) {
        if ("event" in finding) yield finding.event;
        else if ("warning" in finding) onWarning(finding.warning);
        else if (onError) onError(new Error(finding.problem));
        else throw new Error(finding.problem);
      }
    }
  }
  return events();
}
