import { setTimeout as sleep } from "node:timers/promises";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { DateTime } from "luxon";
import { isRecord } from "../../compiler/basics/index.ts";
import type { CompileOptions } from "../../compiler/index.ts";
import type { ReadOptions } from "../../files/index.ts";
import { msPerDay } from "../../runtime/time/zone.ts";
import { ApiError } from "../search/api-error.ts";
import { parseSearchRequest } from "../search/request.ts";
import { noSuchIndex, resolveIndices } from "./indices.ts";
import {
  asyncOptions,
  checkedParameters,
  checkExpandWildcards,
  checkShardOptions,
  durationIn,
  flagIn,
  type Parameters,
  shardOptions,
} from "./parameters.ts";
import { Searcher } from "./searcher.ts";
import { SearchStore, type StoredSearch } from "./store.ts";
import type { Answer } from "./tasks.ts";

type Request = FastifyRequest<{ Params: { index: string; id: string } }>;

const defaultKeepAliveMs = 5 * msPerDay;
/** Node's timers hold no more. */
const longestWaitMs = 2 ** 31 - 1;

async function isSettledWithin(work: Promise<unknown>, ms: number): Promise<boolean> {
  const timer = new AbortController();
  const settled = work.then(
    () => true,
    () => true,
  );
  return Promise.race([settled, sleep(Math.min(ms, longestWaitMs), false, { signal: timer.signal })]).finally(() =>
    timer.abort(),
  );
}

function responseOf({ response, warnings }: Answer, reply: FastifyReply): object {
  // A header holds only printable ASCII, and these may quote a file's text.
  const quoted = warnings.map(
    (warning) =>
      `299 eqlc "${warning
        .slice(0, 300)
        .replaceAll('"', "'")
        .replace(/[^ -~]|\\/g, (unit) => `%u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`)}"`,
  );
  if (quoted.length > 0) reply.header("Warning", quoted);
  return response;
}

function storedResponseOf({ id, startedAt, outcome }: StoredSearch, reply: FastifyReply): object {
  if (outcome && "error" in outcome) throw outcome.error;
  if (outcome) return { id, ...responseOf(outcome.answer, reply) };
  return {
    id,
    is_partial: true,
    is_running: true,
    took: Date.now() - startedAt,
    timed_out: false,
    hits: { total: { value: 0, relation: "eq" }, events: [] },
  };
}

function statusOf({ id, startedAt, expiresAt, outcome }: StoredSearch, isForHumans: boolean): object {
  const timeField = (name: string, ms: number): object => ({
    ...(isForHumans && { [name]: DateTime.fromMillis(ms, { zone: "utc" }).toISO() }),
    [`${name}_in_millis`]: ms,
  });
  const expiry = timeField("expiration_time", Math.round(expiresAt));
  if (!outcome) return { id, is_running: true, is_partial: true, ...timeField("start_time", startedAt), ...expiry };
  const statusOfError = (error: unknown): number => (error instanceof ApiError ? error.problem.status : 500);
  const status = "answer" in outcome ? 200 : statusOfError(outcome.error);
  return {
    id,
    is_running: false,
    is_partial: "error" in outcome || outcome.answer.response.is_partial,
    ...expiry,
    completion_status: status,
  };
}

function chosenIndices(
  paths: string[],
  expression: string,
  parameters: Parameters,
): { files: string[]; warnings: string[] } {
  const ignored: string[] = [];
  const files = resolveIndices(paths, expression, {
    ignoreUnavailable: flagIn(parameters, "ignore_unavailable", true),
    allowNoIndices: flagIn(parameters, "allow_no_indices", true),
    onIgnored: (name) => ignored.push(name),
  });
  // Unless the request says to allow it, a mistyped name must not look like a search that found nothing.
  const isAllowed = "ignore_unavailable" in parameters || "allow_no_indices" in parameters;
  if (files.length === 0 && ignored.length > 0 && !isAllowed) throw noSuchIndex(ignored.join(","));
  if (ignored.length > 0) return { files, warnings: [`no such index [${ignored.join(",")}]`] };
  return { files, warnings: files.length === 0 ? [`no index matches [${expression}]`] : [] };
}

export function addRoutes(
  server: FastifyInstance,
  paths: string[],
  defaults: CompileOptions,
  reading: ReadOptions,
): void {
  const searcher = new Searcher(reading);
  const store = new SearchStore();
  server.addHook("onClose", () => searcher.close());

  async function search({ params, query, body }: Request, reply: FastifyReply): Promise<object> {
    const startedAt = Date.now();
    const parameters = checkedParameters(query, [
      ...asyncOptions,
      ...shardOptions,
      "ignore_unavailable",
      "allow_no_indices",
      "expand_wildcards",
    ]);
    if (!isRecord(body)) throw new ApiError(400, "parsing_exception", "the request needs a JSON object with a [query]");
    checkExpandWildcards(parameters, params.index);
    const options = { ...body, ...parameters };
    checkShardOptions(options);
    const waitMs = durationIn(options, "wait_for_completion_timeout");
    const keepAliveMs = durationIn(options, "keep_alive") ?? defaultKeepAliveMs;
    const isKept = flagIn(options, "keep_on_completion");
    const request = parseSearchRequest(
      Object.fromEntries(Object.entries(body).filter(([key]) => ![...asyncOptions, ...shardOptions].includes(key))),
      defaults,
    );
    const { files, warnings } = chosenIndices(paths, params.index, parameters);

    const cancel = new AbortController();
    // Until it has an id, a search is of use only to the client that waits for it.
    const abandon = (): void => cancel.abort();
    reply.raw.once("close", abandon);
    const started = await searcher.start(request, files, cancel.signal);
    const answer = started.answer.then((found) => ({ ...found, warnings: [...warnings, ...found.warnings] }));
    const isDone = await isSettledWithin(answer, Math.max((waitMs ?? Infinity) - (Date.now() - startedAt), 0));
    const found = isDone ? await answer : undefined;
    if (found && !isKept) return responseOf(found, reply);
    reply.raw.off("close", abandon);
    const stored = store.add(answer, cancel, keepAliveMs, startedAt);
    if (found) await stored.finished;
    return storedResponseOf(stored, reply);
  }

  server.route({ method: ["GET", "POST"], url: "/:index/_eql/search", handler: search });

  server.get("/_eql/search/:id", async ({ params, query }: Request, reply) => {
    const parameters = checkedParameters(query, ["wait_for_completion_timeout", "keep_alive"]);
    const waitMs = durationIn(parameters, "wait_for_completion_timeout");
    const keepAliveMs = durationIn(parameters, "keep_alive");
    const stored = store.get(params.id);
    if (keepAliveMs !== undefined) stored.expiresAt = Date.now() + keepAliveMs;
    if (waitMs) await isSettledWithin(stored.finished, waitMs);
    return storedResponseOf(stored.cancel.signal.aborted ? store.get(params.id) : stored, reply);
  });

  server.get("/_eql/search/status/:id", ({ params, query }: Request) => {
    const parameters = checkedParameters(query, []);
    return statusOf(store.get(params.id), flagIn(parameters, "human"));
  });

  server.delete("/_eql/search/:id", ({ params, query }: Request) => {
    // Elasticsearch's own example of a delete has a keep_alive.
    checkedParameters(query, ["keep_alive"]);
    store.delete(store.get(params.id));
    return { acknowledged: true };
  });
}
