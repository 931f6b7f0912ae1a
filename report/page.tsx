import { type JSX, render } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { ReportData } from "./data.ts";
import { Filters } from "./filters.tsx";
import { Header } from "./header.tsx";
import { loadData, loadValues } from "./load.ts";
import { GravestRules, SeverityCounts } from "./overview.tsx";
import { chooseRows, type Filter, noFilter } from "./selection.ts";
import { MatchTable } from "./table.tsx";
import { Timeline } from "./timeline.tsx";

/** The events' values are unpacked when they are first searched. */
function useValues(data: ReportData, isWanted: boolean): string[] | undefined {
  const [values, setValues] = useState<string[]>();
  const hasStarted = useRef(false);
  useEffect(() => {
    if (!isWanted || hasStarted.current) return;
    hasStarted.current = true;
    void loadValues(data).then(setValues);
  }, [isWanted]);
  return values;
}

function Matches({ data }: { data: ReportData }): JSX.Element {
  const [filter, setFilter] = useState(noFilter);
  const values = useValues(data, filter.text !== "");
  const chosen = useMemo(() => chooseRows(data, filter, values), [filter, values]);
  const heading = useRef<HTMLHeadingElement | null>(null);
  const change = (changes: Partial<Filter>): void => setFilter((current) => ({ ...current, ...changes }));
  const props = { data, filter, change };

  function showRule(rule: number): void {
    setFilter({ ...noFilter, rule });
    heading.current!.focus();
  }

  return (
    <main>
      <SeverityCounts {...props} />
      <div class="overview">
        <GravestRules data={data} choose={showRule} />
        <Timeline {...props} chosen={chosen} />
      </div>
      <section aria-labelledby="matches">
        <h2 id="matches" ref={heading} tabIndex={-1}>
          Matches
        </h2>
        <Filters {...props} />
        <MatchTable data={data} chosen={chosen} isSearching={filter.text !== "" && !values} />
      </section>
    </main>
  );
}

async function start(page: HTMLElement): Promise<void> {
  try {
    const data = await loadData();
    page.replaceChildren();
    render(
      <>
        <Header data={data} />
        {data.rows.length > 0 && <Matches data={data} />}
      </>,
      page,
    );
  } catch (error) {
    page.textContent = `This report cannot be opened. Its file may be damaged, or the browser too old (${error}).`;
  }
}

void start(document.getElementById("page")!);
