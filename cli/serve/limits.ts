const megabyte = 1024 * 1024;

/** Stated in docs/search-api.md. */
export const serverLimits = {
  bodyBytes: megabyte,
  responseBytes: 64 * megabyte,
  /** Running or waiting for a thread. */
  searches: 32,
  threads: 4,
  threadMegabytes: 2048,
  /** The `maxKeys` of a search. */
  keys: 1_000_000,
  storedSearches: 500,
  storedBytes: 256 * megabyte,
  cachedQueries: 500,
  cachedBytes: 32 * megabyte,
} as const;
