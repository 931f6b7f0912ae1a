import { readFileSync, statSync } from "node:fs";
import { basename, extname, relative, sep } from "node:path";
import { type JsonRecord, limits } from "../../compiler/basics/index.ts";
import {
  checkLimit,
  CompileError,
  type Diagnostic,
  isError,
  locate,
  nowhere,
  Problem,
} from "../../compiler/diagnostics/index.ts";
import { type RuleSource, withHeader, withoutDuplicates } from "../../compiler/sources/index.ts";
import { filesBelow, reasonOf } from "../folders/walk.ts";
import { decodeText, guessWarning } from "../text/decode.ts";
import { withLists } from "./exception-lists.ts";
import { readKibanaRules } from "./kibana.ts";
import { isJsonName, mayHoldRules } from "./recognize.ts";
import type { FileRules } from "./record.ts";
import { readTomlRule } from "./toml.ts";

export interface CollectedRules extends FileRules {
  diagnostics: Diagnostic[];
}

export interface RuleFileOptions {
  /** The encoding of the files that are not UTF-8 and have no byte-order mark. */
  encoding?: string;
  /** Files and folders of exception lists, besides those that lie among the rules. */
  exceptions?: readonly string[];
  onWarning?(message: string): void;
}

interface Collection extends CollectedRules {
  listRecords: JsonRecord[];
}

function rulesIn(file: string, text: string, id: string): FileRules | undefined {
  if (extname(file).toLowerCase() === ".toml") return readTomlRule(file, text, id);
  if (isJsonName(file)) return readKibanaRules(file, text, id);
  return { sources: [withHeader({ id, query: text, file })], passedOver: 0 };
}

/** `folder` is the one in which the file was found, unless it was named itself. */
function readRuleFile(into: Collection, file: string, { encoding, onWarning }: RuleFileOptions, folder?: string): void {
  const path = folder === undefined ? basename(file) : relative(folder, file).split(sep).join("/");
  let text = "";
  try {
    if (folder !== undefined && !mayHoldRules(file)) return;
    checkLimit(statSync(file).size, limits.fileSize, "bytes in a rule file", nowhere);
    text = decodeText(readFileSync(file), {
      encoding,
      onGuess: (word) => onWarning?.(`${file}: ${guessWarning(word)}`),
    });
    const found = rulesIn(file, text, path.slice(0, path.length - extname(path).length));
    if (!found && folder === undefined) throw new Problem("no-rules", nowhere);
    for (const source of found?.sources ?? []) into.sources.push(source);
    for (const record of found?.listRecords ?? []) into.listRecords.push(record);
    into.passedOver += found?.passedOver ?? 0;
  } catch (error) {
    const problem = error instanceof Problem ? error : new Problem("unreadable-file", nowhere, reasonOf(error));
    into.diagnostics.push(locate(problem, file, problem.span.end > 0 ? text : ""));
  }
}

function readPaths(paths: readonly string[], options: RuleFileOptions): Collection {
  const collected: Collection = { sources: [], passedOver: 0, diagnostics: [], listRecords: [] };
  for (const path of paths) {
    try {
      if (!statSync(path).isDirectory()) readRuleFile(collected, path, options);
      else for (const file of filesBelow(path)) readRuleFile(collected, file, options, path);
    } catch (error) {
      collected.diagnostics.push(locate(new Problem("unreadable-file", nowhere, reasonOf(error)), path));
    }
  }
  return collected;
}

/** Adds the lists of a file or folder that was named for them. Any rules in it are passed over. */
function addListsApart(into: Collection, path: string, options: RuleFileOptions): void {
  const { listRecords, diagnostics } = readPaths([path], options);
  const lists = new Set(listRecords.map(({ list_id: id }) => `${id}`));
  const faults = diagnostics.filter(({ code }) => code !== "no-rules");
  into.diagnostics.push(...faults);
  if (lists.size + faults.length === 0) into.diagnostics.push(locate(new Problem("no-exceptions", nowhere), path));
  into.listRecords = into.listRecords.concat(listRecords);
  const named = new Set(into.sources.flatMap(({ exceptionLists = [] }) => exceptionLists.map(({ id }) => id)));
  // A team's file of lists may serve more rules than these, so it is enough that one list is used.
  const [first] = lists;
  if (lists.size > 0 && ![...lists].some((id) => named.has(id)))
    into.diagnostics.push(locate(new Problem("exceptions-not-used", nowhere, first), path));
}

/** Reads what it can, and lists what it cannot. */
export function collectRules(paths: readonly string[], options: RuleFileOptions = {}): CollectedRules {
  const collected = readPaths(paths, options);
  for (const path of options.exceptions ?? []) addListsApart(collected, path, options);
  const { sources, passedOver, diagnostics, listRecords } = collected;
  return {
    sources: withoutDuplicates(sources, diagnostics).map((source) => withLists(source, listRecords)),
    passedOver,
    diagnostics,
  };
}

/** Reads rule files and folders of them. Rules in other languages are passed over. */
export async function readRules(
  paths: readonly string[],
  { exceptions = [] }: Pick<RuleFileOptions, "exceptions"> = {},
): Promise<RuleSource[]> {
  const { sources, diagnostics } = collectRules([paths].flat(), { exceptions: [exceptions].flat() });
  if (diagnostics.some(isError)) throw new CompileError(diagnostics);
  return sources;
}
