import type { JSX } from "preact";
import type { ReportData } from "./data.ts";
import { counted, shortTime } from "./format.ts";

const mostPaths = 6;

function Paths({ paths }: { paths: string[] }): JSX.Element {
  const more = paths.length > mostPaths ? ` and ${paths.length - mostPaths} more` : "";
  return (
    <>
      <code>{paths.slice(0, mostPaths).join(", ")}</code>
      {more}
    </>
  );
}

/** Says what was found, what was searched, and what may be missing. */
export function Header({ data }: { data: ReportData }): JSX.Element {
  const { matches, rules, hosts, searched, caveats } = data;
  const onHosts = hosts.length > 0 ? ` on ${counted(hosts.length, "host")}` : "";
  return (
    <header>
      <h1>
        {matches === 0
          ? "No matches"
          : `${counted(matches, "match", "matches")} of ${counted(rules.length, "rule")}${onHosts}`}
      </h1>
      <p>
        Searched {counted(searched.events, "event")} in <Paths paths={searched.inputs} /> with{" "}
        {counted(searched.ruleCount, "rule")} from <Paths paths={searched.rules} />
        {searched.choices.length > 0 && (
          <>
            , narrowed by <code>{searched.choices.join(" ")}</code>
          </>
        )}
        .
      </p>
      <p class="quiet">
        Made by eqlc {data.version} at {shortTime(data.madeAt)}. All times are UTC.
        {caveats.length === 0 && " No bad lines, and no late, untimed or evicted events, were reported."}
        {searched.skipped > 0 &&
          ` ${counted(searched.skipped, "line")} that no rule could match went unchecked; --check-input checks all.`}
      </p>
      {caveats.length > 0 && (
        <section class="caveats" aria-labelledby="caveats">
          <h2 id="caveats">These results may be incomplete</h2>
          <ul tabIndex={0}>
            {caveats.map((text) => (
              <li>{text}</li>
            ))}
          </ul>
        </section>
      )}
      {matches === 0 && (
        <p class="nothing">
          No rule matched. That shows nothing about rules whose fields these events lack. To see why one rule does not
          fire, run <code>eqlc explain</code>.
        </p>
      )}
    </header>
  );
}
