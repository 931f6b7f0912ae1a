import { isRecord } from "../../compiler/basics/index.ts";
import type { Description } from "../../runtime/detector/description.ts";
import { descriptionOf, timestampPathOf } from "../../runtime/search/order.ts";
import { isLike } from "../../runtime/text/wildcard.ts";
import { toDate } from "../../runtime/time/date.ts";
import { filetimeToDate } from "../../runtime/time/filetime.ts";
import type { GeneratedModule } from "../../runtime/types.ts";
import { attempt, turnTo } from "../../runtime/values/reader.ts";
import { badArgument } from "./api-error.ts";
import type { CompiledSearch } from "./compile.ts";
import { dateFormatter } from "./date-format.ts";
import type { SearchRequest } from "./request.ts";

/** The values of every leaf, by dotted name. */
function flatten(event: unknown): Map<string, unknown[]> {
  const leaves = new Map<string, unknown[]>();
  const stack: [string, unknown][] = [["", event]];
  for (let next; (next = stack.pop());) {
    const [name, value] = next;
    const members = Array.isArray(value) || isRecord(value) ? Object.entries(value).reverse() : undefined;
    for (const [key, member] of members ?? [])
      stack.push([Array.isArray(value) ? name : name ? `${name}.${key}` : key, member]);
    if (!members && value !== null && !leaves.get(name)?.push(value)) leaves.set(name, [value]);
  }
  return leaves;
}

/** Gives the `fields` of a hit. */
export function createFieldRetriever(
  module: GeneratedModule,
  { fields, source }: SearchRequest,
  { dateFields, nanosFields, targets }: CompiledSearch,
  now: number,
): (event: unknown) => Record<string, unknown[]> {
  const description: Description = descriptionOf(module);
  const { program, probes, filetime } = description;
  const timestamp = timestampPathOf(description);
  const computed = Object.entries(source.runtimeFields ?? {}) as [string, { type: string }][];
  const dates = new Set([
    timestamp.join("."),
    ...dateFields,
    ...computed.filter(([, { type }]) => type === "date").map(([name]) => name),
  ]);
  const reader = program?.createReader(() => now);

  function formatted(name: string, values: unknown[], format: string | undefined): unknown[] {
    if (format === undefined && !dates.has(name)) return values;
    const hasNanos = nanosFields.includes(name);
    const write = dateFormatter(format ?? (hasNanos ? "strict_date_optional_time_nanos" : "strict_date_optional_time"));
    return values.map((value) => {
      const date = filetime ? filetimeToDate(value) : toDate(value);
      if (date === null && !dates.has(name))
        throw badArgument(`[fields] cannot give [${name}] a format, because it is not a date`);
      return date === null ? value : write(date, hasNanos);
    });
  }

  return (event) => {
    const leaves = flatten(event);
    for (const [name, target] of targets) if (leaves.has(target)) leaves.set(name, leaves.get(target)!);
    if (reader) turnTo(reader, event);
    computed.forEach(([name], index) =>
      leaves.set(
        name,
        (attempt(probes![index], reader!) ?? []).flat().filter((value) => value !== null),
      ),
    );
    const entries = fields.flatMap(({ field, format }) => {
      const found = field.includes("*")
        ? [...leaves].filter(([name]) => isLike(name, field))
        : [[field, leaves.get(field) ?? leaves.get(field.replace(/\.keyword$/, "")) ?? []] as const];
      return found.flatMap(([name, values]) =>
        values.length > 0 ? [[name, formatted(name, [...values], format)]] : [],
      );
    });
    return Object.fromEntries(entries);
  };
}
