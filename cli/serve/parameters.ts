import { parseDuration } from "../flags.ts";
import { badArgument } from "../search/api-error.ts";

export type Parameters = Record<string, unknown>;

const commonFlags = ["pretty", "human", "error_trace"];
const everywhere = ["filter_path", "format", ...commonFlags];

/** These concern shards and clusters, of which there are none. */
const shardFlags = ["allow_partial_search_results", "allow_partial_sequence_results", "ccs_minimize_roundtrips"];
export const shardOptions = ["fetch_size", ...shardFlags];
export const asyncOptions = ["wait_for_completion_timeout", "keep_alive", "keep_on_completion"];

export function checkedParameters(query: unknown, allowed: string[]): Parameters {
  const parameters = query as Parameters;
  for (const [name, value] of Object.entries(parameters)) {
    if (![...everywhere, ...allowed].includes(name)) throw badArgument(`unrecognized parameter [${name}]`);
    if (typeof value !== "string") throw badArgument(`the parameter [${name}] is given twice`);
  }
  for (const name of commonFlags) flagIn(parameters, name);
  if ((parameters.format ?? "json") !== "json") throw badArgument("[format] can only be json");
  return parameters;
}

export function checkShardOptions(options: Parameters): void {
  for (const name of shardFlags) flagIn(options, name);
  if (!/^\d+$/.test(`${options.fetch_size ?? 0}`)) throw badArgument("[fetch_size] must be a whole number");
}

/** Every index is open, so there is nothing else for a pattern to find. */
export function checkExpandWildcards({ expand_wildcards = "open" }: Parameters, indices: string): void {
  const states = `${expand_wildcards}`.split(",");
  const unknown = states.find((state) => !["all", "open", "closed", "hidden", "none"].includes(state));
  if (unknown !== undefined) throw badArgument(`[expand_wildcards] does not know [${unknown}]`);
  const hasPattern = indices.includes("*") || indices.split(",").includes("_all");
  if (hasPattern && !states.includes("open") && !states.includes("all"))
    throw badArgument("[expand_wildcards] must include open, as all indices are");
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
