import { isRecord } from "../../compiler/basics/index.ts";
import type { CompileOptions } from "../../compiler/index.ts";
import type { SearchOptions } from "../../runtime/index.ts";
import { ApiError, badArgument, tooLarge } from "./api-error.ts";
import type { SearchSource } from "./compile.ts";
import { dateFormatter } from "./date-format.ts";

export interface FieldRequest {
  field: string;
  format?: string;
}

export interface SearchRequest extends SearchOptions {
  source: SearchSource;
  fields: FieldRequest[];
  searchAfter?: unknown[];
}

export const maxSize = 10_000;
const maxFields = 1000;

const fieldOptions = {
  timestamp_field: "timestampField",
  event_category_field: "categoryField",
  tiebreaker_field: "tiebreakerField",
  implicit_join_key_field: "implicitJoinKeyField",
};
const searchKeys = [
  "query",
  "size",
  "result_position",
  "max_samples_per_key",
  "fields",
  "filter",
  "runtime_mappings",
  "search_after",
  "case_sensitive",
  ...Object.keys(fieldOptions),
];

function countOf(body: Record<string, unknown>, key: string, least: number, most: number): number | undefined {
  const value = body[key] ?? undefined;
  if (value === undefined) return undefined;
  const count = /^\d+$/.test(`${value}`) && typeof value !== "object" ? Number(value) : -1;
  if (count < least) throw badArgument(`[${key}] must be a whole number, ${least} or more`);
  if (count > most) throw tooLarge(`[${key}] is past the limit of ${most}; page with [search_after]`);
  return count;
}

function fieldRequestOf(value: unknown, hasSchema: boolean): FieldRequest {
  const { field, format, include_unmapped, ...others } = isRecord(value)
    ? value
    : { field: value, format: undefined, include_unmapped: undefined };
  const [unknown] = Object.keys(others);
  if (unknown !== undefined) throw badArgument(`[fields] does not support [${unknown}]`);
  // Every field in a file is returned, whether a schema has it or not.
  if (hasSchema && `${include_unmapped}` === "false")
    throw badArgument("[fields] does not support [include_unmapped] being false, where there is a schema");
  if (typeof field !== "string" || field === "" || field.length > 1000)
    throw badArgument("[fields] needs names or patterns of fields");
  if (format === undefined || format === null) return { field };
  dateFormatter(`${format}`);
  return { field, format: `${format}` };
}

function isDeeperThan(value: unknown, depth: number): boolean {
  return (
    typeof value === "object" &&
    value !== null &&
    (depth === 0 || Object.values(value).some((member) => isDeeperThan(member, depth - 1)))
  );
}

/** Takes the body of a request, less its keys for async searches and shards. */
export function parseSearchRequest(
  body: Record<string, unknown>,
  defaults: CompileOptions,
  sizeLimit = maxSize,
): SearchRequest {
  const unknown = Object.keys(body).find((key) => !searchKeys.includes(key));
  if (unknown !== undefined) throw new ApiError(400, "parsing_exception", `unknown field [${unknown}]`);
  if (isDeeperThan(body, 100)) throw badArgument("the request is past the limit of 100 levels of nesting");
  const { query, result_position, search_after, runtime_mappings, filter, fields } = Object.fromEntries(
    Object.entries(body).filter(([, value]) => value !== null),
  );
  if (typeof query !== "string") throw badArgument("[query] must be a string of EQL");
  if (`${body.case_sensitive ?? true}` !== "true")
    throw badArgument("[case_sensitive] can only be true; to ignore case, use : or the forms with ~ in the query");
  if (result_position !== undefined && result_position !== "head" && result_position !== "tail")
    throw badArgument("[result_position] must be head or tail");
  if (search_after !== undefined && !Array.isArray(search_after)) throw badArgument("[search_after] must be an array");
  if (runtime_mappings !== undefined && !isRecord(runtime_mappings))
    throw badArgument("[runtime_mappings] must be an object");
  const fieldRequests = [fields ?? []].flat();
  if (fieldRequests.length + Object.keys(runtime_mappings ?? {}).length > maxFields)
    throw tooLarge(`[fields] and [runtime_mappings] are past the limit of ${maxFields}`);

  const named = Object.entries(fieldOptions).flatMap(([key, option]) => {
    const name = body[key] ?? undefined;
    if (name !== undefined && (typeof name !== "string" || name === ""))
      throw badArgument(`[${key}] must be the name of a field`);
    return name === undefined ? [] : [[option, name]];
  });
  return {
    source: {
      rule: { id: "query", query, file: "<query>" },
      options: { ...defaults, ...Object.fromEntries(named) },
      filter,
      runtimeFields: runtime_mappings,
    },
    size: countOf(body, "size", 0, sizeLimit),
    maxSamplesPerKey: countOf(body, "max_samples_per_key", 1, sizeLimit),
    resultPosition: result_position ?? (search_after ? "head" : "tail"),
    fields: fieldRequests.map((field) => fieldRequestOf(field, defaults.schema !== undefined)),
    searchAfter: search_after,
  };
}
