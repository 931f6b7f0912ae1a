import { createHash } from "node:crypto";
import { basename } from "node:path";
import { evaluate } from "../../compiler/evaluate/index.ts";
import { asWritten, createTieTurner, eventFileExtensions, type EventHandlers, scanEvents } from "../../files/index.ts";
import type { EqlHit, EqlSearchResponse } from "../../runtime/index.ts";
import { descriptionOf } from "../../runtime/search/order.ts";
import { startSearch } from "../../runtime/search/search.ts";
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
  files: string[],
  handlers: Pick<EventHandlers, "onProblem" | "onWarning">,
  maxKeys?: number,
): Promise<EqlSearchResponse> {
  const module = evaluate(compiled.code);
  const now = Date.now();
  const fieldsOf = createFieldRetriever(module, request, compiled, now);
  const ownIds = new WeakMap<object, string>();
  /** For each file, how many events came before it. */
  const starts: { file: string; before: number }[] = [];

  function hitOf(event: object, arrival: number): EqlHit<object> {
    const { file, before } = starts.findLast((start) => start.before < arrival)!;
    const _index = indexNameOf(file);
    // Stable while the file is only appended to, whichever other files are searched with it.
    const _id =
      ownIds.get(event) ??
      createHash("sha256")
        .update(`${basename(file)}\n${arrival - before}`)
        .digest("base64url")
        .slice(0, 20);
    const fields = request.fields.length > 0 ? fieldsOf(event) : {};
    return { _index, _id, _source: asWritten(event) as object, ...(Object.keys(fields).length > 0 && { fields }) };
  }

  const search = startSearch(module, request, {
    now,
    maxKeys,
    hitOf,
    keeps: request.searchAfter && isPastCursor(module, request),
  });
  let count = 0;
  let hasProblems = false;
  const turner = createTieTurner(descriptionOf(module));
  await scanEvents(files, descriptionOf(module), {
    ...handlers,
    onEvent(event, id, file) {
      if (id !== undefined) ownIds.set(event, id);
      turner.add(event, file, () => {
        if (starts.at(-1)?.file !== file) starts.push({ file, before: count });
        count++;
        search.push(event);
      });
    },
    onProblem(message) {
      hasProblems = true;
      handlers.onProblem(message);
    },
  });
  turner.end();
  const { response, results } = search.finish();
  if (request.searchAfter)
    (response.hits.events ?? response.hits.sequences!).forEach((hit, index) =>
      Object.assign(hit, { sort: sortValuesOf(results[index]) }),
    );
  return { ...response, is_partial: response.is_partial || hasProblems };
}
