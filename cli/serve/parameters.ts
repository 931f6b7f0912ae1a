import { parseDuration } from "../flags.ts";
import { badArgument } from "../search/api-error.ts";

export type Parameters = Record<string, unknown>;

const everywhere = ["filter_path", "pretty"];

/** These concern shards and clusters, of which there are none. */
export const shardOptions = [
  "fetch_size",
  "allow_partial_search_results",
  "allow_partial_sequence_results",
  "ccs_minimize_roundtrips",
];
export const asyncOptions = ["wait_for_completion_timeout", "keep_alive", "keep_on_completion"];

export function checkedParameters(query: unknown, allowed: string[]): Parameters {
  for (const [name, value] of Object.entries(query as Parameters)) {
    if (![...everywhere, ...allowed].includes(name)) throw badArgument(`unrecognized parameter [${name}]`);
    if (typeof value !== "string") throw badArgument(`the parameter [${name}] is given twice`);
  }
  return query as Parameters;
}

export function flagIn(parameters: Parameters, name: string, usual = false): boolean {
  const value = `${parameters[name] ?? usual}`;
  if (!["true", "false", ""].includes(value)) throw badArgument(`[${name}] must be true or false`);
  return value !== "false";
}

/** In milliseconds. As in Elasticsearch, -1 is no limit, and only 0 needs no unit. */
export function durationIn(parameters: Parameters, name: string): number | undefined {
  const text = `${parameters[name] ?? -1}`;
  if (text === "-1") return undefined;
  if (Number.isNaN(parseDuration(text)) || /^\d*[1-9]\d*$/.test(text))
    throw badArgument(`[${name}] must be a time such as 2s or 5d`);
  return parseDuration(text);
}
