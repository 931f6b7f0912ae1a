// Chooses rules by their severity, their names and their techniques.
import { type Command, InvalidArgumentError, Option } from "commander";
import { severities } from "../../compiler/basics/index.ts";
import { closestOf } from "../../compiler/diagnostics/index.ts";
import type { Rule } from "../../runtime/types.ts";
import { UsageError } from "../failure.ts";
import { repeated } from "../flags.ts";
import { counted, note, warn } from "../output/messages.ts";
import { rankOf } from "./finding.ts";

export interface ChoiceFlags {
  minSeverity?: string;
  rule?: string[];
  excludeRule?: string[];
  technique?: string[];
}

type Choosable = Pick<Rule, "id" | "severity" | "techniques"> & { name?: string };

interface Criterion {
  /** As it was given. */
  flag: string;
  fits(rule: Choosable): boolean;
  /** For when no rule fits. */
  hint(rules: Choosable[]): string;
  /** Tells of rules that it leaves out for want of something to judge them by. */
  noteUnjudged?(rules: Choosable[]): void;
}

/** `*` is the only wildcard, since names have question marks. */
function fitsPattern(text: string, pattern: string): boolean {
  const [head, ...pieces] = pattern.toLowerCase().split("*");
  const lowered = text.toLowerCase();
  const tail = pieces.pop();
  if (tail === undefined) return lowered === head;
  let position = lowered.startsWith(head) ? head.length : Infinity;
  for (const piece of pieces) {
    const found = position > lowered.length ? -1 : lowered.indexOf(piece, position);
    position = found < 0 ? Infinity : found + piece.length;
  }
  return position + tail.length <= lowered.length && lowered.endsWith(tail);
}

function byName(flag: string, pattern: string): Criterion {
  return {
    flag: `${flag} ${JSON.stringify(pattern)}`,
    fits: ({ id, name = id }) => fitsPattern(id, pattern) || fitsPattern(name, pattern),
    hint(rules) {
      const bare = pattern.replaceAll("*", "");
      const names = rules.flatMap(({ id, name = id }) => [name, id]);
      if (names.some((name) => fitsPattern(name, `*${bare}*`))) return `Did you mean "*${bare}*"?`;
      return `The nearest is "${closestOf(bare, names)}"`;
    },
  };
}

function byTechnique(id: string): Criterion {
  return {
    flag: `--technique ${id}`,
    fits: ({ techniques = [] }) => techniques.some((own) => `${own.toUpperCase()}.`.startsWith(`${id}.`)),
    hint(rules) {
      const known = rules.flatMap(({ techniques = [] }) => techniques);
      const distanceOf = (other: string): number => Math.abs(Number(other.slice(1)) - Number(id.slice(1)));
      const [nearest] = known.sort((left, right) => distanceOf(left) - distanceOf(right));
      return nearest ? `The nearest is ${nearest}` : "No rule names a technique";
    },
  };
}

function byLeastSeverity(least: string): Criterion {
  return {
    flag: `--min-severity ${least}`,
    fits: ({ severity }) => rankOf(severity) >= rankOf(least),
    hint(rules) {
      const gravest = severities.findLast((severity) =>
        rules.some((rule) => rankOf(rule.severity) === rankOf(severity)),
      );
      return gravest ? `The gravest are ${gravest}` : "No rule has a severity";
    },
    noteUnjudged(rules) {
      const unrated = rules.filter(({ severity }) => rankOf(severity) === 0);
      if (unrated.length > 0) note(`Left out ${counted(unrated.length, "rule")} with no severity`);
    },
  };
}

/** Rules must meet each kind of flag that is given, and any one flag of a kind. */
export function chooseRules<T extends Choosable>(all: readonly T[], flags: ChoiceFlags): T[] {
  const { minSeverity, rule = [], excludeRule = [], technique = [] } = flags;
  const kinds = [
    rule.map((pattern) => byName("--rule", pattern)),
    technique.map(byTechnique),
    minSeverity ? [byLeastSeverity(minSeverity)] : [],
  ].filter((criteria) => criteria.length > 0);
  const exclusions = excludeRule.map((pattern) => byName("--exclude-rule", pattern));
  let chosen = [...all];
  if (chosen.length === 0) return chosen;
  for (const criteria of kinds) {
    const left = chosen.filter((each) => criteria.some(({ fits }) => fits(each)));
    const among = chosen.length < all.length ? ` of the ${chosen.length} that the other flags choose` : "";
    if (left.length === 0)
      throw new UsageError(`${criteria[0].flag} leaves no rule${among}. ${criteria[0].hint(chosen)}`);
    criteria[0].noteUnjudged?.(chosen);
    chosen = left;
  }
  for (const { flag, fits, hint } of [...kinds.flat(), ...exclusions]) {
    if (!all.some(fits)) warn(`${flag} fits no rule. ${hint([...all])}`);
  }
  for (const { flag, fits } of exclusions) {
    const [first] = chosen;
    chosen = chosen.filter((each) => !fits(each));
    if (chosen.length === 0)
      throw new UsageError(`${flag} leaves no rule. It takes away the last, such as "${first.name ?? first.id}"`);
  }
  return chosen;
}

function techniqueIds(text: string, earlier: string[] = []): string[] {
  const ids = text
    .toUpperCase()
    .split(",")
    .map((id) => id.trim());
  if (ids.every((id) => /^T\d{4}(?:\.\d{3})?$/.test(id))) return [...earlier, ...ids];
  throw new InvalidArgumentError("Expected an id of MITRE ATT&CK, such as T1059 or T1059.001.");
}

export function withChoiceFlags(command: Command): Command {
  return command
    .addOption(new Option("--min-severity <severity>", "run only rules that are at least so grave").choices(severities))
    .option("--rule <pattern>", "run only rules with this id or name, where * is any text; can be repeated", repeated)
    .option("--exclude-rule <pattern>", "leave out such rules; can be repeated", repeated)
    .option(
      "--technique <id>",
      "run only rules for this ATT&CK technique or one below it; can be repeated",
      techniqueIds,
    );
}
