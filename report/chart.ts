// The timeline's canvas: a lane for each host, and in it a mark for each stretch of time that has matches.
import uPlot from "uplot";

export interface Mark {
  lane: number;
  /** In epoch milliseconds. */
  time: number;
  rank: number;
}

export interface ChartContent {
  laneCount: number;
  marks: Mark[];
  /** The name of the colour for each rank. */
  severities: string[];
  from: number;
  to: number;
  onRange(from: number, to: number): void;
}

export const laneHeight = 26;
const axisHeight = 44;
/** Matches that are closer than this many pixels share a mark. */
const markSpacing = 7;

const [second, minute, day] = [1000, 60_000, 86_400_000];
/** For ticks at least so far apart: the label, and what the first has below it. */
const tickFormats = [
  [365 * day, "{YYYY}", null, null, null, null, null, null, 1],
  [28 * day, "{YYYY}-{MM}", null, null, null, null, null, null, 1],
  [day, "{MM}-{DD}", "\n{YYYY}", null, null, null, null, null, 1],
  [minute, "{HH}:{mm}", "\n{YYYY}-{MM}-{DD}", null, "\n{YYYY}-{MM}-{DD}", null, null, null, 1],
  [second, "{HH}:{mm}:{ss}", "\n{YYYY}-{MM}-{DD}", null, "\n{YYYY}-{MM}-{DD}", null, null, null, 1],
  [1, ":{ss}.{fff}", "\n{YYYY}-{MM}-{DD} {HH}:{mm}", null, null, null, null, "\n{HH}:{mm}", 1],
];

const colourOf = (name: string): string => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

function drawMarks(chart: uPlot, { marks, severities }: ChartContent): void {
  const { ctx: canvas, bbox } = chart;
  const scale = uPlot.pxRatio;
  const merged = new Map<string, { x: number; lane: number; rank: number; count: number }>();
  for (const { lane, time, rank } of marks) {
    const x = Math.round(chart.valToPos(time, "x") / markSpacing) * markSpacing;
    const mark = merged.get(`${lane} ${x}`) ?? { x, lane, rank, count: 0 };
    merged.set(`${lane} ${x}`, { ...mark, rank: Math.max(mark.rank, rank), count: mark.count + 1 });
  }
  const colours = severities.map(colourOf);
  canvas.save();
  canvas.strokeStyle = colourOf("page");
  canvas.lineWidth = scale;
  for (const { x, lane, rank, count } of [...merged.values()].sort((left, right) => left.rank - right.rank)) {
    const radius = Math.min(3 + rank * 0.6 + Math.log2(count), laneHeight / 2 - 2);
    canvas.beginPath();
    canvas.arc(bbox.left + x * scale, bbox.top + (lane + 0.5) * laneHeight * scale, radius * scale, 0, 2 * Math.PI);
    canvas.fillStyle = colours[rank];
    canvas.fill();
    canvas.stroke();
  }
  canvas.restore();
}

export function createChart(holder: HTMLElement, content: ChartContent): uPlot {
  const { laneCount, from, to, onRange } = content;
  const line = { stroke: colourOf("line"), width: 1 };
  function onSelect(chart: uPlot): void {
    const { left, width } = chart.select;
    if (width > 2) onRange(Math.floor(chart.posToVal(left, "x")), Math.ceil(chart.posToVal(left + width, "x")));
  }
  const options: uPlot.Options = {
    width: holder.clientWidth,
    height: laneCount * laneHeight + axisHeight,
    padding: [0, 36, 0, 36],
    ms: 1,
    tzDate: (ms) => uPlot.tzDate(new Date(ms), "Etc/UTC"),
    legend: { show: false },
    cursor: { y: false, drag: { setScale: false }, points: { show: false } },
    scales: { x: { range: [from, to] }, y: { range: [0, laneCount] } },
    series: [{}, { paths: () => null, points: { show: false } }],
    axes: [
      {
        stroke: colourOf("quiet"),
        size: axisHeight,
        space: 80,
        grid: line,
        ticks: { show: false },
        values: tickFormats,
      },
      { size: 0, values: () => [], splits: () => [...Array(laneCount + 1).keys()], grid: line, ticks: { show: false } },
    ],
    hooks: { draw: [(chart) => drawMarks(chart, content)], setSelect: [onSelect] },
  };
  return new uPlot(
    options,
    [
      [from, to],
      [0, 0],
    ],
    holder,
  );
}
