import { readFileSync, statSync } from "node:fs";
import { basename, extname, relative, sep } from "node:path";
import { limits } from "../../compiler/basics/index.ts";
import {
  checkLimit,
  CompileError,
  type Diagnostic,
  locate,
  nowhere,
  Problem,
} from "../../compiler/diagnostics/index.ts";
import { type RuleSource, withoutDuplicates } from "../../compiler/sources/index.ts";
import { filesBelow, reasonOf } from "../folders/walk.ts";
import { decodeText, guessWarning } from "../text/decode.ts";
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
  onWarning?(message: string): void;
}

function rulesIn(file: string, text: string, id: string): FileRules | undefined {
  if (extname(file).toLowerCase() === ".toml") return readTomlRule(file, text, id);
  if (isJsonName(file)) return readKibanaRules(file, text, id);
  return { sources: [{ id, name: id, query: text, file }], passedOver: 0 };
}

/** `folder` is the one in which the file was found, unless it was named itself. */
function readRuleFile(
  into: CollectedRules,
  file: string,
  { encoding, onWarning }: RuleFileOptions,
  folder?: string,
): void {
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
    into.passedOver += found?.passedOver ?? 0;
  } catch (error) {
    const problem = error instanceof Problem ? error : new Problem("unreadable-file", nowhere, reasonOf(error));
    into.diagnostics.push(locate(problem, file, problem.span.end > 0 ? text : ""));
  }
}

/** Reads what it can, and lists what it cannot. */
export function collectRules(paths: readonly string[], options: RuleFileOptions = {}): CollectedRules {
  const collected: CollectedRules = { sources: [], passedOver: 0, diagnostics: [] };
  for (const path of paths) {
    try {
      if (!statSync(path).isDirectory()) readRuleFile(collected, path, options);
      else for (const file of filesBelow(path)) readRuleFile(collected, file, options, path);
    } catch (error) {
      collected.diagnostics.push(locate(new Problem("unreadable-file", nowhere, reasonOf(error)), path));
    }
  }
  return { ...collected, sources: withoutDuplicates(collected.sources, collected.diagnostics) };
}

/** Reads rule files and folders of them. Rules in other languages are passed over. */
export async function readRules(paths: readonly string[]): Promise<RuleSource[]> {
  const { sources, diagnostics } = collectRules(typeof paths === "string" ? [paths] : paths);
  if (diagnostics.length > 0) throw new CompileError(diagnostics);
  return sources;
}
