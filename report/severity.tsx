import type { JSX } from "preact";
import type { ReportData } from "./data.ts";

/** Its name is written out, so that the colour is never the only sign. */
export function Severity({ data, rank }: { data: ReportData; rank: number }): JSX.Element {
  const name = data.severities[rank];
  return <span class={`severity ${name}`}>{name === "none" ? "unrated" : name}</span>;
}
