import { createHash } from "node:crypto";
import { basename } from "node:path";
import { evaluate } from "../../compiler/evaluate/index.ts";
import { asWritten, eventFileExtensions, eventFilesOf, type Reporters } from "../../files/index.ts";
import type { EqlHit, EqlSearchResponse } from "../../runtime/index.ts";
import { startSearch } from "../../runtime/search/search.ts";
import { type Placed, siftFiles, type SiftOptions } from "../sift/index.ts";
import type { CompiledSearch } from "./compile.ts";
import { createFieldRetriever } from "./fields.ts";
import { isPastCursor, sortValuesOf } from "./paging.ts";
import type { SearchRequest } from "./request.ts";

export function indexNameOf(file: string): string {
  const name = basename(file);
  return file === "-"
    ? "stdin"
    : name.replace(eventFileExtensions.test(name) ? eventFileExtensions : /(?<=.)\.[a-z]+$/i, "");
}

export async function executeSearch(
  request: SearchRequest,
  compiled: CompiledSearch,
  paths: string[],
  { onProblem, onWarning, ...sifting }: SiftOptions & Reporters,
  maxKeys?: number,
): Promise<EqlSearchResponse> {
  const module = evaluate(compiled.code);
  const now = Date.now();
  const fieldsOf = createFieldRetriever(module, request, compiled, now);
  const places = new WeakMap<object, Pick<Placed, "path" | "number" | "id">>();

  function hitOf(event: object): EqlHit<object> {
    const { path, number, id } = places.get(event)!;
    const _index = indexNameOf(path);
    // Stable while the file is only appended to, whichever other files are searched with it.
    const _id =
      id ??
      createHash("sha256")
        .update(`${basename(path)}\n${number}`)
        .digest("base64url")
        .slice(0, 20);
    const fields = request.fields.length > 0 ? fieldsOf(event) : {};
    return { _index, _id, _source: asWritten(event) as object, ...(Object.keys(fields).length > 0 && { fields }) };
  }

  const search = startSearch(module, request, {
    now,
    maxKeys,
    hitOf,
    isSorted: true,
    keeps: request.searchAfter && isPastCursor(module, request),
  });

  function push({ event, path, number, id, arrival }: Placed): void {
    places.set(event, { path, number, id });
    search.push(event, arrival);
  }

  let hasProblems = false;
  const reporters: Reporters = {
    onProblem(message) {
      hasProblems = true;
      onProblem(message);
    },
    onWarning,
  };
  const { evicted } = await siftFiles(
    { module, origin: { code: compiled.code } },
    eventFilesOf(paths, reporters),
    sifting,
    {
      ...reporters,
      now,
      ordersMatches: true,
      onMatched: push,
      onOrdered(timed) {
        if (timed.ms > -Infinity) search.advance(timed.ms);
        push(timed);
      },
    },
  );
  const { response, results } = search.finish();
  if (request.searchAfter)
    (response.hits.events ?? response.hits.sequences!).forEach((hit, index) =>
      Object.assign(hit, { sort: sortValuesOf(results[index]) }),
    );
  return { ...response, is_partial: response.is_partial || hasProblems || evicted > 0 };
}
