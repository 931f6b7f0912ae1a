import { randomBytes } from "node:crypto";
import { ApiError, tooBusy } from "../search/api-error.ts";
import { serverLimits } from "./limits.ts";
import type { Answer } from "./tasks.ts";

export interface StoredSearch {
  id: string;
  startedAt: number;
  expiresAt: number;
  cancel: AbortController;
  /** Never rejects. */
  finished: Promise<void>;
  outcome?: { answer: Answer } | { error: unknown };
}

const sweepMs = 1000;

/** Async searches and their results, in memory. */
export class SearchStore {
  private readonly searches = new Map<string, StoredSearch>();
  private bytes = 0;

  constructor() {
    setInterval(() => this.sweep(), sweepMs).unref();
  }

  private sweep(): void {
    for (const search of this.searches.values()) if (search.expiresAt <= Date.now()) this.delete(search);
  }

  add(answer: Promise<Answer>, cancel: AbortController, keepAliveMs: number, startedAt: number): StoredSearch {
    this.sweep();
    if (this.searches.size >= serverLimits.storedSearches) {
      cancel.abort();
      throw tooBusy(`${serverLimits.storedSearches} searches are stored already; delete some, or lower [keep_alive]`);
    }
    const id = randomBytes(24).toString("base64url");
    const keep = (found: Answer): void => {
      if (!this.searches.has(id)) return;
      if (this.bytes + found.bytes > serverLimits.storedBytes)
        throw tooBusy("there is no room to store the results; delete some, or lower [size]");
      this.bytes += found.bytes;
      search.outcome = { answer: found };
    };
    const finished = answer.then(keep).catch((error: unknown) => {
      search.outcome = { error };
    });
    const search: StoredSearch = { id, startedAt, expiresAt: startedAt + keepAliveMs, cancel, finished };
    this.searches.set(id, search);
    return search;
  }

  get(id: string): StoredSearch {
    const search = this.searches.get(id);
    if (!search || search.expiresAt <= Date.now()) throw new ApiError(404, "resource_not_found_exception", id);
    return search;
  }

  delete({ id, cancel, outcome }: StoredSearch): void {
    if (!this.searches.has(id)) return;
    this.searches.delete(id);
    if (outcome && "answer" in outcome) this.bytes -= outcome.answer.bytes;
    cancel.abort();
  }
}
