import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { ReportData } from "./data.ts";
import { RowDetails } from "./details.tsx";
import { figure, shortTime } from "./format.ts";
import { type Order, sortRows } from "./selection.ts";
import { Severity } from "./severity.tsx";

const columns: Order["column"][] = ["time", "severity", "rule", "host", "detail"];
const rowsAtFirst = 100;
const rowsToAdd = 500;

function MatchRow({ data, row }: { data: ReportData; row: number }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  const [rule, time, [host, ...otherHosts], detail] = data.rows[row];
  const { name, rank, kind } = data.rules[rule];
  // To select some of a row's text is not to ask for its events.
  const toggle = ({ detail: clicks }: MouseEvent): unknown =>
    (clicks === 0 || getSelection()?.isCollapsed !== false) && setOpen(!isOpen);
  return (
    <>
      <tr class="match" onClick={toggle}>
        <td>
          <button type="button" aria-expanded={isOpen} aria-label={`${shortTime(time)}, ${name}`}>
            {shortTime(time)}
          </button>
        </td>
        <td>
          <Severity data={data} rank={rank} />
        </td>
        <td>
          <bdi>{name}</bdi> {kind !== "event" && <span class="kind">{kind}</span>}
        </td>
        <td>
          <bdi>{data.hosts[host]?.name}</bdi>
          {otherHosts.length > 0 && ` +${otherHosts.length}`}
        </td>
        <td>
          <span class="value">{detail}</span>
        </td>
      </tr>
      {isOpen && (
        <tr class="opened">
          <td colSpan={columns.length}>
            <RowDetails data={data} row={row} />
          </td>
        </tr>
      )}
    </>
  );
}

export function MatchTable({
  data,
  chosen,
  isSearching,
}: {
  data: ReportData;
  chosen: number[];
  isSearching: boolean;
}): JSX.Element {
  const [order, setOrder] = useState<Order>({ column: "severity", isReversed: false });
  const [grown, setGrown] = useState({ chosen, count: rowsAtFirst });
  const sorted = useMemo(() => sortRows(data, chosen, order), [chosen, order]);
  const shown = sorted.slice(0, grown.chosen === chosen ? grown.count : rowsAtFirst);
  const directionOf = (column: Order["column"]): "ascending" | "descending" | undefined => {
    if (column !== order.column) return undefined;
    return order.isReversed === (column === "severity") ? "ascending" : "descending";
  };
  const sortBy = (column: Order["column"]): void =>
    setOrder({ column, isReversed: column === order.column && !order.isReversed });
  return (
    <>
      <p role="status" class="quiet">
        {figure(chosen.length)} of {figure(data.rows.length)} matches
        {shown.length < chosen.length && `; the first ${figure(shown.length)} are shown`}
        {isSearching && ", and still searching the events' other fields"}
      </p>
      <table>
        <thead>
          <tr>
            {columns.map((column) => (
              <th scope="col" class={`of-${column}`} aria-sort={directionOf(column)}>
                <button type="button" onClick={() => sortBy(column)}>
                  {column[0].toUpperCase() + column.slice(1)}
                </button>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {shown.map((row) => (
            <MatchRow key={row} data={data} row={row} />
          ))}
        </tbody>
      </table>
      {shown.length < chosen.length && (
        <button
          type="button"
          class="more screen-only"
          onClick={() => setGrown({ chosen, count: shown.length + rowsToAdd })}
        >
          Show {figure(Math.min(rowsToAdd, chosen.length - shown.length))} more
        </button>
      )}
    </>
  );
}
