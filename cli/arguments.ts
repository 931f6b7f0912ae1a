// Finds where the rules end and the events begin in a command's arguments.
import { statSync } from "node:fs";
import {
  eventFileExtensions,
  filesBelow,
  isJsonName,
  isRuleName,
  mayHoldRules,
  startOfFile,
  surelyHoldsRules,
} from "../files/index.ts";
import { UsageError } from "./failure.ts";
import type { RuleFlags } from "./flags.ts";
import { warn } from "./output/messages.ts";
import { isBuiltModule } from "./rules.ts";

/** Only a folder holds both. What cannot be looked at is unknown, and its reader says why. */
type Content = "rules" | "events" | "mostly rules" | "mostly events" | "unknown";

function contentOfFolder(folder: string): Content {
  const files = filesBelow(folder).filter((file) => statSync(file, { throwIfNoEntry: false })?.isFile());
  const rules = files.filter((file) => isRuleName(file) && surelyHoldsRules(file));
  const others = files.filter((file) => eventFileExtensions.test(file));
  const holdsEvents = (file: string): boolean => !surelyHoldsRules(file);
  // A folder of logs may be vast, so its first file of events settles it.
  if (rules.length === 0 && others.some(holdsEvents)) return "events";
  const events = others.filter(holdsEvents);
  if (events.length > 0) return rules.length >= events.length ? "mostly rules" : "mostly events";
  return rules.length + others.length > 0 ? "rules" : "unknown";
}

function contentOf(path: string): Content {
  if (path === "-") return "events";
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory()) return contentOfFolder(path);
    if (isRuleName(path) || isBuiltModule(path)) return "rules";
    // To look into a pipe would use it up.
    if (!stats?.isFile()) return "unknown";
    if (surelyHoldsRules(path)) return "rules";
    const isEvents = eventFileExtensions.test(path) || /^\s*(?:[[{<#]|ElfFile)/.test(startOfFile(path));
    return isEvents ? "events" : "unknown";
  } catch {
    return "unknown";
  }
}

function mayHoldRuleExport(path: string): boolean {
  try {
    return (
      path !== "-" && (statSync(path).isDirectory() ? filesBelow(path) : [path]).filter(isJsonName).some(mayHoldRules)
    );
  } catch {
    return true;
  }
}

function checkFirstIsRules(first: string, others: string[]): void {
  if (contentOf(first) !== "events" || mayHoldRuleExport(first)) return;
  const rules = others.find((path) => contentOf(path).endsWith("rules"));
  if (rules !== undefined)
    throw new UsageError(`The events and the rules are swapped: name the rules first, as in ${rules} ${first}`);
  // Of a folder or a JSON file, the reader of rules says better what is wrong.
  if (first === "-" || (statSync(first).isFile() && !isJsonName(first)))
    throw new UsageError(`${first} holds events. Name the rules first, or give a query with -q`);
}

/** Rules come first, then events. With `-q` there need be no rules, and JSON of any kind is events. */
export function splitArguments(args: string[], { query }: RuleFlags): [rulePaths: string[], eventPaths: string[]] {
  // A shell's rules/* names the rules' tests too.
  const paths = args.filter((path) => !/\.test\.ya?ml$/.test(path));
  const rulePaths = query === undefined ? paths.splice(0, 1) : [];
  const eventPaths: string[] = [];
  if (rulePaths.length > 0) checkFirstIsRules(rulePaths[0], paths);
  for (const [index, path] of paths.entries()) {
    const content = query !== undefined && !isRuleName(path) ? "events" : contentOf(path);
    if (content === "rules" && eventPaths.length > 0)
      throw new UsageError(
        `${path} holds rules, but follows ${eventPaths[0]}, which is taken for events. Name all the rules first`,
      );
    const standsAmongRules = eventPaths.length === 0 && index < paths.length - 1;
    const isRules = content === "rules" || (content === "mostly rules" && standsAmongRules);
    if (content.startsWith("mostly"))
      warn(`${path} holds both rules and events, and only its ${isRules ? "rules" : "events"} are read here`);
    if (isRules) rulePaths.push(path);
    else eventPaths.push(path);
  }
  return [rulePaths, eventPaths];
}
