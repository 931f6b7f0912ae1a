// What a row opens to.
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Details, ReportData, ReportEvent, ReportStage } from "./data.ts";
import { counted, duration, exactTime } from "./format.ts";
import { loadDetails } from "./load.ts";

type Field = ReportEvent["fields"][number];

function Fields({ fields }: { fields: Field[] }): JSX.Element {
  return (
    <dl>
      {fields.map(([name, value]) => (
        <>
          <dt>{name}</dt>
          <dd>
            {value.split("\n").map((item) => (
              <span class="item">{item}</span>
            ))}
          </dd>
        </>
      ))}
    </dl>
  );
}

function EventFields({ event: { fields, held }, stage }: { event: ReportEvent; stage?: ReportStage }): JSX.Element {
  const isBelow = (name: string, field: string): boolean =>
    `${name}.`.startsWith(`${field}.`) || field.startsWith(`${name}.`);
  const read = [...new Set(stage?.fields.flatMap((field) => fields.filter(([name]) => isBelow(name, field))))];
  const absent = stage?.fields.filter((field) => !read.some(([name]) => isBelow(name, field))) ?? [];
  const others = fields.filter((field) => !read.includes(field));
  return (
    <>
      {read.length > 0 && <Fields fields={read} />}
      {absent.length > 0 && <p class="quiet">The rule also reads {absent.join(", ")}, which this event lacks.</p>}
      {held && (
        <ul class="held" aria-label="Tests that held">
          {held.map((test) => (
            <li>{test}</li>
          ))}
        </ul>
      )}
      {others.length > 0 && (
        <details open={read.length === 0}>
          <summary>{counted(others.length, read.length > 0 ? "other field" : "field")}</summary>
          <Fields fields={others} />
        </details>
      )}
    </>
  );
}

function Stage({
  details,
  at,
  stage,
  isInOrder,
}: {
  details: Details;
  at: number;
  stage?: ReportStage;
  isInOrder: boolean;
}): JSX.Element {
  const event = details[at];
  const label = details.length > 1 ? `Stage ${at + 1}` : "Event";
  if (!event) {
    return (
      <section class="stage missing">
        <h3>{label}: missing</h3>
        <p>The rule matched because no such event came{stage?.eql ? ":" : "."}</p>
        {stage?.eql && <pre>{stage.eql}</pre>}
      </section>
    );
  }
  const before = details.slice(0, at).filter(Boolean).at(-1)?.time ?? null;
  const gap = isInOrder && before !== null && event.time !== null ? event.time - before : null;
  return (
    <section class="stage">
      <h3>
        {label}{" "}
        <span class="quiet">
          {exactTime(event.time)} <bdi>{event.host}</bdi>
        </span>
        {gap !== null && <span class="gap">{duration(gap)} later</span>}
      </h3>
      {details.length > 1 && <p class="value">{event.detail}</p>}
      <EventFields event={event} stage={stage} />
    </section>
  );
}

export function RowDetails({ data, row }: { data: ReportData; row: number }): JSX.Element {
  const [details, setDetails] = useState<Details>([]);
  useEffect(() => void loadDetails(data, row).then(setDetails), [row]);
  const { id, kind, techniques, eql, stages } = data.rules[data.rows[row][0]];
  return (
    <div class="details">
      <div>
        {details.map((_, at) => (
          <Stage details={details} at={at} stage={stages[at]} isInOrder={kind === "sequence"} />
        ))}
      </div>
      <section>
        <h3>
          Rule <span class="quiet">{[id, ...techniques].join(" · ")}</span>
        </h3>
        {eql ? (
          <pre tabIndex={0}>{eql}</pre>
        ) : (
          <p class="quiet">A built module was run, which does not give its EQL.</p>
        )}
      </section>
    </div>
  );
}
