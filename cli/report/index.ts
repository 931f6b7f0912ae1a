// Gathers findings for `eqlc run -o report.html`. The page itself is in report/.
import { severities } from "../../compiler/basics/index.ts";
import { visible } from "../../compiler/diagnostics/index.ts";
import { asWritten } from "../../files/index.ts";
import type { Details, ReportData, ReportEvent, Row } from "../../report/data.ts";
import type { Rule } from "../../runtime/types.ts";
import type { LoadedRules } from "../built-module.ts";
import { explanationLines } from "../findings/explanation-lines.ts";
import { countText, type EventViewer, type Finding, lastEventOf, rankOf } from "../findings/finding.ts";
import type { Overview } from "../findings/overview.ts";
import { counted } from "../output/messages.ts";
import { cellText, leavesOf } from "../output/rows.ts";
import { version } from "../version.ts";
import { keepGravest, type Limits } from "./gravest.ts";
import { pageWith } from "./html.ts";
import { reportRule } from "./rules.ts";

export interface RunFacts extends Pick<ReportData, "caveats">, Readonly<ReportData["searched"]> {
  overview: Overview;
}

export interface Page {
  add(finding: Finding): void;
  html(facts: RunFacts): Iterable<string>;
}

interface Entry {
  rule: Rule;
  time: number | null;
  hosts: string[];
  detail: string;
  /** The JSON of its `Details`. */
  details: string;
}

const usualLimits: Limits = { count: 100_000, size: 250_000_000 };
const rowsInBlock = 250;
const longestDetail = 300;
const longestValue = 40_000;

function shown(text: string, most = longestValue): string {
  if (text.length <= most) return visible(text);
  return (
    visible(text.slice(0, most)) +
    (most === longestValue ? `… (${counted(text.length - most, "more character")})` : "…")
  );
}

/** A list of plain values reads better without JSON's escapes. */
function valueText(value: unknown): string {
  const isPlainList = Array.isArray(value) && value.length > 0 && value.every((item) => typeof item !== "object");
  return isPlainList
    ? value
        .map((item) => shown(`${item}`))
        .slice(0, 1000)
        .join("\n") + (value.length > 1000 ? "\n…" : "")
    : shown(value === null ? "null" : cellText(value));
}

export function createPage(loaded: LoadedRules, { timeOf, hostOf, detailOf }: EventViewer, limits = usualLimits): Page {
  const kept = keepGravest<Entry>(limits);

  function eventOf(event: unknown, held?: string[]): ReportEvent {
    const fields = leavesOf(asWritten(event)).map(([name, value]): [string, string] => [shown(name), valueText(value)]);
    return {
      time: timeOf(event),
      host: shown(hostOf(event), longestDetail),
      detail: shown(detailOf(event), longestDetail),
      fields,
      held,
    };
  }

  function entryOf(finding: Finding): Entry {
    const { match, rule, time, explanation } = finding;
    const details: Details = match.events.map((event, at) =>
      event === null
        ? null
        : eventOf(event, explanation && explanationLines(explanation[at]).map((line) => shown(line))),
    );
    const last = lastEventOf(finding);
    const detail = [countText(match), last === undefined ? "" : detailOf(last)].filter(Boolean).join(": ");
    const hosts = new Set(match.events.flatMap((event) => (event === null ? [] : hostOf(event))).reverse());
    hosts.delete("");
    return { rule, time, hosts: [...hosts], detail: shown(detail, longestDetail), details: JSON.stringify(details) };
  }

  function* blocksOf(entries: Entry[]): Iterable<string> {
    for (let first = 0; first < entries.length; first += rowsInBlock)
      yield `[${entries
        .slice(first, first + rowsInBlock)
        .map(({ details }) => details)
        .join(",")}]`;
  }

  return {
    add(finding) {
      const rank = rankOf(finding.rule.severity);
      if (!kept.hasRoomFor(rank)) return;
      const entry = entryOf(finding);
      kept.add(entry, rank, entry.details.length);
    },
    html({ overview, caveats, rules, inputs, choices, ruleCount, events, skipped }) {
      const entries = kept.all();
      const rulesById = new Map(loaded.module.rules.map((rule) => [rule.id, rule]));
      const ruleIndexes = new Map(overview.rules.map(({ id }, index) => [id, index]));
      const hostIndexes = new Map(overview.hosts.map(({ host }, index) => [host, index]));
      const cut = `This report holds only the gravest ${counted(entries.length, "match", "matches")} of ${overview.matches.toLocaleString("en")}. Narrow the run with --min-severity, --exclude-rule, --from or --to, or write all to an .ndjson file`;
      const data: ReportData = {
        version: version(),
        madeAt: Date.now(),
        searched: {
          rules: rules.map(visible),
          inputs: inputs.map(visible),
          choices: choices.map(visible),
          ruleCount,
          events,
          skipped,
        },
        caveats: [...(entries.length < overview.matches ? [cut] : []), ...caveats].map((text) => shown(text, 1000)),
        severities: ["none", ...severities],
        matches: overview.matches,
        rules: overview.rules.map((fired) => reportRule(rulesById.get(fired.id)!, fired, loaded)),
        hosts: overview.hosts.map(({ host, rules: count }) => ({ name: shown(host, longestDetail), rules: count })),
        rows: entries.map(({ rule, time, hosts, detail }): Row => [
          ruleIndexes.get(rule.id)!,
          time,
          hosts.map((host) => hostIndexes.get(host)!),
          detail,
        ]),
        rowsInBlock,
      };
      return pageWith(JSON.stringify(data), blocksOf(entries));
    },
  };
}
