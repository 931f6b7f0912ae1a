import { createHash } from "node:crypto";
import { LRUCache } from "lru-cache";
import { Piscina } from "piscina";
import type { SiftOptions } from "../sift/index.ts";
import { toJson } from "../output/json.ts";
import { ApiError, tooBusy } from "../search/api-error.ts";
import type { CompiledSearch, SearchSource } from "../search/compile.ts";
import type { SearchRequest } from "../search/request.ts";
import { serverLimits } from "./limits.ts";
import type { Answer, Outcome, SearchTask } from "./tasks.ts";

function createPool(name: string, maxThreads: number): Piscina {
  const resourceLimits = { maxOldGenerationSizeMb: serverLimits.threadMegabytes };
  // With atomics, a thread would sleep between tasks, and not collect its garbage or hear from esbuild.
  return new Piscina({
    filename: new URL("thread-entry.cjs", import.meta.url).href,
    name,
    minThreads: 1,
    maxThreads,
    idleTimeout: 60_000,
    resourceLimits,
    atomics: "disabled",
  });
}

async function valueOf<T>(running: Promise<Outcome<T>>): Promise<T> {
  const outcome = await running.catch((error: NodeJS.ErrnoException) => {
    throw error.code === "ERR_WORKER_OUT_OF_MEMORY"
      ? new ApiError(429, "circuit_breaking_exception", "the search needs too much memory; narrow it with [filter]")
      : error;
  });
  if ("problem" in outcome) throw new ApiError(outcome.problem.status, outcome.problem.type, outcome.problem.reason);
  return outcome.value;
}

/** Compiles in one thread and searches in others, so that the server's own is always free to answer. */
export class Searcher {
  private readonly compilers = createPool("compile", 1);
  private readonly searchers = createPool("search", serverLimits.threads);
  private readonly cache = new LRUCache<string, CompiledSearch>({
    max: serverLimits.cachedQueries,
    maxSize: serverLimits.cachedBytes,
    sizeCalculation: ({ code, dateFields, targets }) => code.length + (dateFields.length + targets.size * 2) * 50,
  });
  private readonly reading: SiftOptions;
  private running = 0;

  constructor(reading: SiftOptions) {
    this.reading = reading;
  }

  private async compile(source: SearchSource): Promise<CompiledSearch> {
    // The schema is the same for every request, and may be large.
    const key = createHash("sha256")
      .update(toJson({ ...source, options: { ...source.options, schema: undefined } }))
      .digest("base64");
    const compiled = this.cache.get(key) ?? (await valueOf<CompiledSearch>(this.compilers.run(source)));
    this.cache.set(key, compiled);
    return compiled;
  }

  /** Resolves once the query is found valid. Aborting the signal ends the thread that searches. */
  async start(request: SearchRequest, files: string[], signal: AbortSignal): Promise<{ answer: Promise<Answer> }> {
    if (this.running >= serverLimits.searches) throw tooBusy(`${serverLimits.searches} searches are running already`);
    this.running++;
    const compiling = this.compile(request.source);
    const answer = compiling.then((compiled) =>
      valueOf<Answer>(
        this.searchers.run({ request, compiled, files, reading: this.reading } satisfies SearchTask, { signal }),
      ),
    );
    const release = (): number => this.running--;
    answer.then(release, release);
    await compiling;
    return { answer };
  }

  async close(): Promise<void> {
    await Promise.all([this.compilers.destroy(), this.searchers.destroy()]);
  }
}
