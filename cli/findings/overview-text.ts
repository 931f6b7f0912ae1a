import { visible } from "../../compiler/diagnostics/index.ts";
import { counted } from "../output/messages.ts";
import { paintFor, widthOfScreen } from "../output/screen.ts";
import { formatTable, shortened } from "../output/table.ts";
import { timeText } from "./finding.ts";
import type { Overview } from "./overview.ts";

const mostRules = 15;
const mostHosts = 10;
/** What the columns before a name can take. */
const roomForFigures = 36;

/** Matches by severity, the gravest rules, the hosts with the most rules, and the first and last times. */
export function overviewText({ bySeverity, rules, hosts, first, last }: Overview, stream: NodeJS.WriteStream): string {
  if (rules.length === 0) return "";
  const paint = paintFor(stream);
  const fitted = (name: string): string =>
    shortened(visible(name), Math.max(widthOfScreen(stream) - roomForFigures, 10));
  const figure = (count: number): string => count.toLocaleString("en");

  function section(rows: string[][], more = 0, noun = ""): string {
    const [heading, ...lines] = formatTable(rows).trimEnd().split("\n");
    const painted = lines.map((line) => line.replace(/^\S+/, (severity) => paint.severity(severity, severity)));
    return [paint.bold(heading), ...painted, ...(more > 0 ? [`and ${counted(more, `more ${noun}`)}`] : []), ""].join(
      "\n",
    );
  }

  const ofSeverities = Object.entries(bySeverity).map(([severity, count]) => [severity, figure(count)]);
  const ofRules = rules
    .slice(0, mostRules)
    .map((rule) => [
      shortened(rule.severity ?? "none", 13),
      figure(rule.matches),
      figure(rule.hosts),
      fitted(rule.name),
    ]);
  const ofHosts = hosts
    .slice(0, mostHosts)
    .map((host) => [host.gravest ?? "none", figure(host.rules), figure(host.matches), fitted(host.host)]);
  return [
    ...(Object.keys(bySeverity).join() === "none" ? [] : [section([["severity", "matches"], ...ofSeverities])]),
    section([["severity", "matches", "hosts", "rule"], ...ofRules], rules.length - mostRules, "rule"),
    ...(hosts.length > 0
      ? [section([["gravest", "rules", "matches", "host"], ...ofHosts], hosts.length - mostHosts, "host")]
      : []),
    ...(first === null ? [] : [`First match: ${timeText(first)} UTC\nLast match:  ${timeText(last)} UTC\n`]),
  ].join("\n");
}
