// Fields that ECS nearly has. One that it merely lacks is a team's own, and no slip.
import { isMultiFieldName } from "../../runtime/values/path.ts";
import { defaultFields } from "../basics/dialect.ts";
import { Problem } from "../diagnostics/problem.ts";
import { ecsSchema } from "../schema/ecs.ts";
import { lookUpField, typeOfField } from "../schema/schema.ts";
import { eventQueriesOf } from "../parse/walk.ts";
import { isEcsCategory } from "./categories.ts";
import type { LintedRule } from "./linted-rule.ts";
import { isSlipOf } from "./near-miss.ts";

const maxNamesJudged = 300;
const multiFieldNames = ["keyword", "text", "caseless"];

/** As Sigma and Sysmon name them, and as people shorten them. */
const namesFromElsewhere = new Map(
  Object.entries({
    Image: "process.executable",
    ParentImage: "process.parent.executable",
    CommandLine: "process.command_line",
    ParentCommandLine: "process.parent.command_line",
    OriginalFileName: "process.pe.original_file_name",
    TargetFilename: "file.path",
    TargetObject: "registry.path",
    ImageLoaded: "dll.path",
    DestinationIp: "destination.ip",
    DestinationPort: "destination.port",
    QueryName: "dns.question.name",
    EventID: "event.code",
    "process.cmdline": "process.command_line",
    "process.arguments": "process.args",
    "parent.name": "process.parent.name",
    "parent.process.name": "process.parent.name",
    "process.parent.process.name": "process.parent.name",
  }),
);

/** Elastic's own shippers write these, which are each a letter away from a field of ECS. */
const realNeighbours = /^(?:host\.os\.codename|(?:.*\.)?(?:uid|gid|sid|tid|ppid)|file\.size_\w+)$/;

export const isKnownField = (name: string, { options }: LintedRule): boolean =>
  [options.fields, ecsSchema()].some((schema) => schema && lookUpField(schema, name.split(".")));

function isSlipInOnePart(written: string[], meant: string[]): boolean {
  const differing = written.flatMap((part, at) => (part === meant[at] ? [] : [at]));
  return (
    written.length === meant.length && differing.length === 1 && isSlipOf(written[differing[0]], meant[differing[0]])
  );
}

const lettersOf = (name: string): string => name.toLowerCase().replace(/[._-]/g, "");

function nearestField(name: string, names: Iterable<string>): string | undefined {
  const parts = name.split(".");
  const letters = lettersOf(name);
  for (const known of names) {
    if (Math.abs(known.length - name.length) > 2 || !known.includes(".")) continue;
    // A dot that has slipped makes other parts, so the whole name is compared then.
    const isNear = known.split(".").length === parts.length && isSlipInOnePart(parts, known.split("."));
    if (isNear || lettersOf(known) === letters) return known;
  }
  return undefined;
}

function meantField(name: string, isOfEcs: boolean, rule: LintedRule): string | undefined {
  const parts = name.split(".");
  const [holder, last] = [parts.slice(0, -1).join("."), parts.at(-1)!];
  if (typeOfField(ecsSchema().get(holder)) === "string") {
    const suffix = multiFieldNames.find((known) => isSlipOf(last, known));
    return suffix && `${holder}.${suffix}`;
  }
  if (parts.length > 2 && isMultiFieldName(last)) {
    const meant = meantField(holder, isOfEcs, rule);
    return meant && `${meant}.${last}`;
  }
  // Events of other schemas have fields such as process_name.
  if ((!isOfEcs && parts.length === 1) || realNeighbours.test(name)) return undefined;
  const known = [...(rule.options.fields?.keys() ?? []), ...ecsSchema().keys()];
  return (
    namesFromElsewhere.get(name) ??
    nearestField(name, known) ??
    (isSlipOf(name, "@timestamp") && name[0] === "@" ? "@timestamp" : undefined)
  );
}

export function* misspeltFields(rule: LintedRule): Generator<Problem> {
  const { query, options, fieldNames } = rule;
  const names = [...new Set(fieldNames.values())];
  const unknown = names.filter((name) => !isKnownField(name, rule));
  const hasEcsCategory = eventQueriesOf(query).some(({ category }) => category !== null && isEcsCategory(category));
  const isOfEcs = options.categoryField === defaultFields.elasticsearch.categoryField && hasEcsCategory;
  const meant = new Map(unknown.slice(0, maxNamesJudged).map((name) => [name, meantField(name, isOfEcs, rule)]));
  for (const [node, name] of fieldNames)
    if (meant.get(name)) yield new Problem("misspelt-field", node, name, meant.get(name)!);
}
