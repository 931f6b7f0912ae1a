import type { JSX } from "preact";
import type { ReportData } from "./data.ts";
import { counted, figure } from "./format.ts";
import type { Filter } from "./selection.ts";
import { Severity } from "./severity.tsx";

export interface FilterProps {
  data: ReportData;
  filter: Filter;
  change(changes: Partial<Filter>): void;
}

const mostRules = 8;
const longestHostName = 30;
/** The four that Kibana has are always shown, so that a zero can be seen. */
const leastUsualRank = 2;

export function SeverityCounts({ data, filter: { ranks }, change }: FilterProps): JSX.Element {
  const counts = data.severities.map((_, rank) =>
    data.rules.reduce((sum, rule) => sum + (rule.rank === rank ? rule.matches : 0), 0),
  );
  const shown = [...counts.keys()].filter((rank) => rank >= leastUsualRank || counts[rank] > 0).reverse();
  const toggle = (rank: number): void =>
    change({ ranks: ranks.includes(rank) ? ranks.filter((each) => each !== rank) : [...ranks, rank] });
  return (
    <div class="counts" role="group" aria-label="Matches by severity">
      {shown.map((rank) => (
        <button
          type="button"
          aria-pressed={ranks.includes(rank)}
          disabled={counts[rank] === 0}
          onClick={() => toggle(rank)}
        >
          <strong>{figure(counts[rank])}</strong> <Severity data={data} rank={rank} />
        </button>
      ))}
    </div>
  );
}

function whereOf({ rules, rows, hosts }: ReportData, rule: number): string {
  const count = rules[rule].hosts;
  const [host] = (count === 1 && rows.find((row) => row[0] === rule && row[2].length > 0)?.[2]) || [];
  return hosts[host]?.name.length <= longestHostName ? hosts[host].name : counted(count, "host");
}

export function GravestRules({ data, choose }: { data: ReportData; choose(rule: number): void }): JSX.Element {
  return (
    <section class="gravest" aria-labelledby="gravest">
      <h2 id="gravest">Gravest findings</h2>
      <ol>
        {data.rules.slice(0, mostRules).map(({ name, rank, matches, hosts }, index) => (
          <li>
            <button type="button" onClick={() => choose(index)}>
              <Severity data={data} rank={rank} />
              <bdi class="name">{name}</bdi>
              <span class="quiet">
                {figure(matches)}×
                {hosts > 0 && (
                  <>
                    {" "}
                    on <bdi>{whereOf(data, index)}</bdi>
                  </>
                )}
              </span>
            </button>
          </li>
        ))}
      </ol>
      {data.rules.length > mostRules && (
        <p class="quiet">And {counted(data.rules.length - mostRules, "more rule")}, in the table below.</p>
      )}
    </section>
  );
}
