import type { JSX } from "preact";
import { useEffect, useMemo, useRef } from "preact/hooks";
import { type ChartContent, createChart, type Mark } from "./chart.ts";
import type { ReportData } from "./data.ts";
import { counted, shortTime } from "./format.ts";
import type { FilterProps } from "./overview.tsx";

const mostLanes = 10;
const leastSpan = 2000;

/** The hosts that have a lane, by the number of different rules. The others share the last. */
function layOut(
  { rows, rules }: ReportData,
  chosen: number[],
  onlyHost: number,
): { lanes: number[]; hasOthers: boolean; marks: Mark[] } {
  const timed = chosen.map((index) => rows[index]).filter(([, time]) => time !== null);
  const hosts = onlyHost < 0 ? [...new Set(timed.flatMap(([, , ofRow]) => ofRow))] : [onlyHost];
  const lanes = hosts.sort((left, right) => left - right).slice(0, mostLanes);
  const marks = timed.flatMap(([rule, time, ofRow]) => {
    const own = ofRow.map((host) => lanes.indexOf(host)).filter((lane) => lane >= 0);
    return (own.length > 0 ? own : [lanes.length]).map((lane) => ({ lane, time: time!, rank: rules[rule].rank }));
  });
  return { lanes, marks, hasOthers: marks.some(({ lane }) => lane === lanes.length) };
}

/** A canvas does not follow its page, so it is drawn again for another width, theme or medium. */
function useChart(content: ChartContent): { current: HTMLDivElement | null } {
  const holder = useRef<HTMLDivElement | null>(null);
  useEffect(() => {
    if (!holder.current) return undefined;
    const element = holder.current;
    let chart = createChart(element, content);
    function redraw(): void {
      chart.destroy();
      chart = createChart(element, content);
    }
    const stop = new AbortController();
    for (const query of ["print", "(prefers-color-scheme: dark)"])
      matchMedia(query).addEventListener("change", redraw, { signal: stop.signal });
    const resizing = new ResizeObserver(() => element.clientWidth !== chart.width && redraw());
    resizing.observe(element);
    return () => {
      stop.abort();
      resizing.disconnect();
      chart.destroy();
    };
  }, [content]);
  return holder;
}

export function Timeline({ data, filter, change, chosen }: FilterProps & { chosen: number[] }): JSX.Element {
  const { lanes, hasOthers, content, span } = useMemo(() => {
    const layout = layOut(data, chosen, filter.host);
    const first = layout.marks.reduce((least, { time }) => Math.min(least, time), Infinity);
    const last = layout.marks.reduce((most, { time }) => Math.max(most, time), -Infinity);
    const margin = Math.max(last - first, leastSpan) / 25;
    const drawn: ChartContent = {
      laneCount: layout.lanes.length + Number(layout.hasOthers),
      marks: layout.marks,
      severities: data.severities,
      from: first - margin,
      to: last + margin,
      onRange: (from, to) => change({ from, to }),
    };
    return { ...layout, content: drawn, span: `${shortTime(first)} to ${shortTime(last)}` };
  }, [chosen]);
  const holder = useChart(content);
  return (
    <section class="timeline" aria-labelledby="timeline">
      <h2 id="timeline">Timeline by host</h2>
      {content.marks.length === 0 ? (
        <p class="quiet">No match that is shown has a time.</p>
      ) : (
        <>
          <div class="lanes">
            <div class="hosts">
              {lanes.map((host) => (
                <button
                  type="button"
                  aria-pressed={filter.host === host}
                  title={data.hosts[host].name}
                  onClick={() => change({ host: filter.host === host ? -1 : host })}
                >
                  <bdi class="name">{data.hosts[host].name}</bdi>{" "}
                  <span class="quiet">{counted(data.hosts[host].rules, "rule")}</span>
                </button>
              ))}
              {hasOthers && <span class="quiet">{lanes.length > 0 ? "other hosts, or none" : "no host"}</span>}
            </div>
            <div class="chart" ref={holder} role="img" aria-label={`Matches from ${span}`} />
          </div>
          <p class="quiet">
            {span}. A dot grows with the number and gravity of its matches, and has the colour of the gravest.{" "}
            <span class="screen-only">Drag across the chart to narrow the time.</span>
          </p>
        </>
      )}
    </section>
  );
}
