import { type GeneratedModule, load } from "../compiler/index.ts";
import { figure, type Panel, printTable } from "./report.ts";
import { loadWith } from "./switches.ts";
import { type Contender, race } from "./timing.ts";
import { countMatches, tenTimes, type Workload } from "./workload.ts";

/** Trying every rule is slow, so it is measured on about this many events, evenly spaced. */
const sampleWithoutIndex = 2000;

function parsing(lines: string[]): Contender {
  return () => {
    for (const line of lines) JSON.parse(line);
    return null;
  };
}

export async function benchPack({ rules, lines, events }: Workload): Promise<Panel> {
  const pack = await load(rules);
  const larger = await load(tenTimes(rules));
  const expected = countMatches(pack, events);
  const pushing =
    (module: GeneratedModule, pushed: unknown[]): Contender =>
    () =>
      countMatches(module, pushed);
  const rows: string[][] = [];
  const addRow = (name: string, seconds: number, count: number, baseline: number, baselineName: string): unknown =>
    rows.push([
      name,
      figure(count / seconds),
      figure((seconds / count) * 1e9),
      `${figure(seconds / baseline, 2)} of ${baselineName}`,
    ]);

  // The larger pack has matches of its own, so its count is not compared.
  const main = race({
    parse: parsing(lines),
    pack: pushing(pack, events),
    larger: () => (countMatches(larger, events), null),
  });
  addRow("JSON.parse", main.parse, events.length, main.parse, "parsing");
  addRow(`push, ${figure(rules.length)} rules`, main.pack, events.length, main.parse, "parsing");
  addRow(
    `push, ${figure(rules.length * 10)} rules (${figure(countMatches(larger, events))} matches)`,
    main.larger,
    events.length,
    main.pack,
    "the pack",
  );

  const sample = events.filter((_, index) => index % Math.ceil(events.length / sampleWithoutIndex) === 0);
  const unindexed = await loadWith(rules, {}, { index: false });
  const times = race({ pack: pushing(pack, sample), unindexed: pushing(unindexed, sample) });
  addRow("push, no index (a sample)", times.unindexed, sample.length, times.pack, "the pack");

  printTable(
    `A pack, on events parsed beforehand: ${figure(events.length)} events, ${figure(expected)} matches`,
    ["", "events/s", "ns/event", "time"],
    rows,
  );
  const bar = (label: string, seconds: number, isEqlc: boolean): Panel["bars"][0] => ({
    label,
    value: (seconds / events.length) * 1e9,
    isEqlc,
  });
  return {
    title: "Time for one event: a pack",
    bars: [
      bar("JSON.parse", main.parse, false),
      bar(`eqlc, ${figure(rules.length)} rules`, main.pack, true),
      bar(`eqlc, ${figure(rules.length * 10)} rules`, main.larger, true),
    ],
  };
}
