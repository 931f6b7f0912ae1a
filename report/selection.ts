// Which rows the table shows, and in what order.
import type { ReportData, Row } from "./data.ts";

export interface Filter {
  text: string;
  /** Empty for all. */
  ranks: number[];
  /** Indexes, or -1 for all. */
  host: number;
  rule: number;
  technique: string;
  /** In epoch milliseconds. */
  from: number | null;
  to: number | null;
}

export interface Order {
  column: "time" | "severity" | "rule" | "host" | "detail";
  isReversed: boolean;
}

export const noFilter: Filter = { text: "", ranks: [], host: -1, rule: -1, technique: "", from: null, to: null };

/** The indexes of the rows that pass. `values` has the events' values, once they are unpacked. */
export function chooseRows({ rows, rules, hosts }: ReportData, filter: Filter, values?: string[]): number[] {
  const { ranks, host, technique, from, to } = filter;
  const words = filter.text.toLowerCase().split(/\s+/).filter(Boolean);
  const isRuleChosen = rules.map(
    ({ rank, techniques }, index) =>
      (filter.rule < 0 || filter.rule === index) &&
      (ranks.length === 0 || ranks.includes(rank)) &&
      (technique === "" || techniques.some((id) => `${id}.`.startsWith(`${technique}.`))),
  );
  const aboutRules = rules.map(({ id, name, techniques }) => [name, id, ...techniques].join("\n").toLowerCase());

  function hasWords([rule, , ofHosts, detail]: Row, index: number): boolean {
    const shown = [detail, ...ofHosts.map((each) => hosts[each].name)].join("\n").toLowerCase();
    return words.every(
      (word) => aboutRules[rule].includes(word) || shown.includes(word) || values?.[index].includes(word),
    );
  }

  function passes(row: Row, index: number): boolean {
    const [rule, time, ofHosts] = row;
    const isInRange = time === null ? from === null && to === null : time >= (from ?? time) && time <= (to ?? time);
    return (
      isRuleChosen[rule] &&
      isInRange &&
      (host < 0 || ofHosts.includes(host)) &&
      (words.length === 0 || hasWords(row, index))
    );
  }

  return [...rows.keys()].filter((index) => passes(rows[index], index));
}

/** Rows that are alike in the column stand by time. Severity starts with the gravest. */
export function sortRows(
  { rows, rules, hosts }: ReportData,
  chosen: number[],
  { column, isReversed }: Order,
): number[] {
  const keysOf: Record<Order["column"], (row: Row) => number | string> = {
    time: ([, time]) => time ?? Infinity,
    severity: ([rule]) => -rules[rule].rank,
    rule: ([rule]) => rules[rule].name.toLowerCase(),
    host: ([, , [host]]) => hosts[host]?.name.toLowerCase() ?? "",
    detail: ([, , , detail]) => detail.toLowerCase(),
  };
  const compare = <T>(left: T, right: T): number => Number(left > right) - Number(left < right);
  return chosen
    .map((index) => ({ index, key: keysOf[column](rows[index]), time: keysOf.time(rows[index]) }))
    .sort((left, right) => compare(left.key, right.key) * (isReversed ? -1 : 1) || compare(left.time, right.time))
    .map(({ index }) => index);
}
