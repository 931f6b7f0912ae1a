import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { isoTime } from "./format.ts";
import type { FilterProps } from "./overview.tsx";
import { noFilter } from "./selection.ts";

type Options = [value: string | number, label: string][];

interface ChoiceProps {
  label: string;
  value: string | number;
  options: Options;
  onChoose(value: string): void;
}

function Choice({ label, value, options, onChoose }: ChoiceProps): JSX.Element {
  const listed = useMemo(() => options.map(([each, text]) => <option value={each}>{text}</option>), [options]);
  return (
    <label>
      <span>{label}</span>
      <select value={value} onChange={(event) => onChoose(event.currentTarget.value)}>
        {listed}
      </select>
    </label>
  );
}

function TimeInput({
  label,
  ms,
  onChoose,
}: {
  label: string;
  ms: number | null;
  onChoose(ms: number | null): void;
}): JSX.Element {
  const choose = (value: string): void => onChoose(value === "" ? null : Date.parse(`${value}Z`));
  return (
    <label>
      <span>{label}</span>
      <input
        type="datetime-local"
        step={1}
        value={isoTime(ms).replace(/\.\d+$/, "")}
        onChange={(event) => choose(event.currentTarget.value)}
      />
    </label>
  );
}

const byLabel = (options: Options): Options => options.sort(([, left], [, right]) => left.localeCompare(right, "en"));

export function Filters({ data, filter, change }: FilterProps): JSX.Element {
  const options = useMemo((): Record<string, Options> => {
    const techniques = data.rules.flatMap((rule) => rule.techniques.flatMap((id) => [id.split(".")[0], id]));
    const ranks = [...new Set(data.rules.map(({ rank }) => rank))];
    return {
      severity: [
        ["", "All"],
        ...ranks.map((rank): Options[number] => [rank, rank === 0 ? "unrated" : data.severities[rank]]),
      ],
      host: [[-1, "All"], ...byLabel(data.hosts.map(({ name }, index) => [index, name]))],
      rule: [[-1, "All"], ...byLabel(data.rules.map(({ name }, index) => [index, name]))],
      technique: [["", "All"], ...byLabel([...new Set(techniques)].map((id) => [id, id]))],
    };
  }, [data]);
  const ranks = filter.ranks.join();
  const severities: Options = filter.ranks.length > 1 ? [...options.severity, [ranks, "Several"]] : options.severity;
  const lastMsOfSecond = 999;
  return (
    <div class="filters" role="search">
      <label class="search">
        <span>Search</span>
        <input
          type="search"
          placeholder="Any rule, host or value"
          value={filter.text}
          onInput={(event) => change({ text: event.currentTarget.value })}
        />
      </label>
      <Choice
        label="Severity"
        value={ranks}
        options={severities}
        onChoose={(value) => change({ ranks: value === "" ? [] : value.split(",").map(Number) })}
      />
      <Choice
        label="Host"
        value={filter.host}
        options={options.host}
        onChoose={(value) => change({ host: Number(value) })}
      />
      <Choice
        label="Rule"
        value={filter.rule}
        options={options.rule}
        onChoose={(value) => change({ rule: Number(value) })}
      />
      <Choice
        label="Technique"
        value={filter.technique}
        options={options.technique}
        onChoose={(technique) => change({ technique })}
      />
      <TimeInput label="From" ms={filter.from} onChoose={(from) => change({ from })} />
      <TimeInput
        label="To"
        ms={filter.to}
        onChoose={(to) => change({ to: to === null ? null : to + lastMsOfSecond })}
      />
      <button type="button" class="screen-only" onClick={() => change(noFilter)}>
        Clear
      </button>
    </div>
  );
}
