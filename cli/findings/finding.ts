// A match as a person needs it: with its rule, its time, its host, and the one field that tells most.
import { severities } from "../../compiler/basics/index.ts";
import type { Description } from "../../runtime/detector/description.ts";
import { timeReaderOf, timestampPathOf } from "../../runtime/search/order.ts";
import type { Match, Rule } from "../../runtime/types.ts";
import { items } from "../../runtime/values/fields.ts";
import { type Path, readPath } from "../../runtime/values/path.ts";
import { cellText, leavesOf } from "../output/rows.ts";

export interface HeldTest {
  test: string;
  /** By field. Null for one that is missing. */
  values: Record<string, unknown>;
  /** It may have held, as far as the event alone can show. */
  needsLineage?: true;
}

export interface Finding {
  /** Its events have their times as a module reads them. */
  match: Match;
  rule: Rule;
  /** Of its last event, in epoch milliseconds. */
  time: number | null;
  /** For each event. */
  explanation?: HeldTest[][];
}

export interface EventViewer {
  timeOf(event: unknown): number | null;
  hostOf(event: unknown): string;
  detailOf(event: unknown): string;
}

/** 0 for a rule with no severity, or with one that is not known. */
export const rankOf = (severity = ""): number => severities.indexOf(severity.toLowerCase()) + 1;

export const byTime = (left: Finding, right: Finding): number =>
  (left.time ?? Infinity) - (right.time ?? Infinity) || 0;

export const bySeverity = (left: Finding, right: Finding): number =>
  rankOf(right.rule.severity) - rankOf(left.rule.severity) || byTime(left, right);

/** What the outputs add to a match. */
export const aboutRule = ({ name, severity, techniques }: Rule): Pick<Rule, "name" | "severity" | "techniques"> => ({
  name,
  severity,
  techniques,
});

export const lastEventOf = ({ match }: Finding): unknown => match.events.findLast((event) => event !== null);

/** In UTC, to the second. */
export function timeText(ms: number | null): string {
  const date = new Date(ms ?? NaN);
  return Number.isNaN(date.getTime()) ? "" : date.toISOString().replace("T", " ").slice(0, -".000Z".length);
}

export function countText({ kind, count, keys }: Match): string {
  const counted = kind === "count" && keys.length > 0 ? ` for ${keys.map(cellText).join(", ")}` : "";
  return count === undefined ? "" : `count ${count}${counted}`;
}

const pathsOf = (names: string): Path[] => names.split(" ").map((name) => name.split("."));

const hostFields = pathsOf("host.name host.hostname host.id agent.name agent.id winlog.computer_name hostname");
const ofProcess = "process.command_line process.args process.executable process.name command_line process_name";
const ofNetwork = "dns.question.name url.full url.original destination.domain destination.ip destination_address";
const ofLibrary = "dll.path file.path dll.name file.name image_path";
const ofUser = "user.target.name user.name user.id user_name";
const tellingByCategory = new Map(
  Object.entries({
    registry: "registry.path registry.key registry_path",
    file: "file.path file.name file_path winlog.event_data.RelativeTargetName",
    library: ofLibrary,
    driver: ofLibrary,
    network: ofNetwork,
    dns: ofNetwork,
    web: ofNetwork,
    authentication: ofUser,
    iam: ofUser,
    process: ofProcess,
  }).map(([category, names]) => [category, pathsOf(names)]),
);
const tellingOfAny = pathsOf(
  `process.command_line powershell.file.script_block_text file.path registry.path ${ofNetwork} winlog.event_data.RelativeTargetName event.action ${ofProcess} message ${ofUser}`,
);

function textAt(event: unknown, path: Path): string {
  const value = items(readPath(event, path));
  return Array.isArray(value) ? value.map(cellText).join(" ") : cellText(value);
}

export function createViewer(description: Description): EventViewer {
  const { category = ["event", "category"], source, implicitJoinKey } = description;
  const readTime = timeReaderOf(description);
  const named = [source, implicitJoinKey].filter((path): path is Path => path !== undefined && path !== "none");
  const routine = [timestampPathOf(description), category, ...hostFields].map((path) => path.join("."));
  const firstOf = (event: unknown, paths: Path[]): Path | undefined => paths.find((path) => textAt(event, path) !== "");

  /** An address has its port, a user or an action its origin, and a process the one that it opened. */
  function withContext(event: unknown, path: Path): string {
    const text = textAt(event, path);
    const beside = (word: string, name: string): string => {
      const other = textAt(event, name.split("."));
      return other && word + other;
    };
    if (path[0] === "process") return text + beside(" → ", "winlog.event_data.TargetImage");
    if (path[0] === "user") return text + beside(" from ", "source.ip");
    if (path[0] === "event" || path[0] === "winlog")
      return text + beside(" by ", "user.name") + beside(" from ", "source.ip");
    const port = path[0] === "destination" ? beside(":", "destination.port") : "";
    return port && text.includes(":") ? `[${text}]${port}` : text + port;
  }

  return {
    timeOf: (event) => readTime(event)?.ms ?? null,
    hostOf(event) {
      const path = firstOf(event, [...hostFields, ...named]);
      return path ? textAt(event, path) : "";
    },
    detailOf(event) {
      const categories = [items(readPath(event, category))].flat();
      const [, own = []] = [...tellingByCategory].find(([name]) => categories.includes(name)) ?? [];
      const path = firstOf(event, own) ?? firstOf(event, tellingOfAny);
      if (path) return withContext(event, path);
      const leaves = leavesOf(event).filter(([name]) => !routine.includes(name));
      return leaves
        .slice(0, 8)
        .map(([name, value]) => `${name}=${cellText(value)}`)
        .join("  ");
    },
  };
}
