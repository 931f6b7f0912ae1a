import { statSync } from "node:fs";
import { resolve } from "node:path";
import { isError } from "../compiler/diagnostics/index.ts";
import type { RuleSource } from "../compiler/index.ts";
import { resolveOptions } from "../compiler/options/index.ts";
import { type CollectedRules, collectRules, reasonOf } from "../files/index.ts";
import { type LoadedRules, moduleFrom } from "./built-module.ts";
import { Failure, UsageError } from "./failure.ts";
import { compileOptionsOf, givenCompileFlags, type RuleFlags } from "./flags.ts";
import { counted, note, reportBriefly, warn } from "./output/messages.ts";

/** The rules of the files named, and of `-q`. */
export function gatherRules(paths: string[], { query, encoding, exceptions }: RuleFlags): CollectedRules {
  if (paths.length === 0 && query === undefined)
    throw new UsageError("Name rule files or folders, or give a query with -q");
  const collected = collectRules(paths, { encoding, exceptions, onWarning: warn });
  if (query !== undefined) collected.sources.push({ id: "query", query, file: "<query>" });
  if (collected.passedOver > 0) note(`Passed over ${counted(collected.passedOver, "rule")} in other languages`);
  return collected;
}

export const isBuiltModule = (path: string): boolean => /\.[cm]?js$/i.test(path);

async function importModule(path: string): Promise<LoadedRules> {
  const origin = { path: resolve(path) };
  let module;
  try {
    statSync(path);
    module = await moduleFrom(origin);
  } catch (error) {
    throw new Failure(`Cannot load ${path}: ${reasonOf(error)}`);
  }
  if (typeof module?.createDetector === "function" && Array.isArray(module.rules)) return { module, origin };
  throw new Failure(`${path} is not a module that eqlc built in the esm or cjs format`);
}

/** `choose` says which rules of rule files are compiled. */
export async function loadRules(
  paths: string[],
  flags: RuleFlags,
  choose = (sources: RuleSource[]): RuleSource[] => sources,
): Promise<LoadedRules> {
  const built = paths.find(isBuiltModule);
  if (built !== undefined) {
    if (paths.length > 1 || flags.query !== undefined)
      throw new UsageError(`${built} is a built module, which runs alone. Build all the rules into one module`);
    const [flag] = givenCompileFlags(flags);
    if (flag) throw new UsageError(`${flag.long} takes effect when rules are built, and ${paths[0]} is built already`);
    return importModule(paths[0]);
  }
  const { checkCollected, emit } = await import("./compile.ts");
  const collected = gatherRules(paths, flags);
  const settings = resolveOptions(compileOptionsOf(flags));
  const chosen = choose(collected.sources);
  const checked = checkCollected({ ...collected, sources: chosen }, settings, reportBriefly);
  const leftOut = chosen.length - checked.rules.length + collected.diagnostics.filter(isError).length;
  const origin = { code: (await emit(checked, { format: "cjs" })).code };
  return {
    module: await moduleFrom(origin),
    origin,
    sources: { rules: checked.rules, settings: settings.checking, leftOut },
  };
}
