import { createRequire } from "node:module";

/** A package that is loaded when it is first used. Most commands never use these, and each takes tens of milliseconds. */
export function lazyPackage<T>(name: string): () => T {
  let loaded: T | undefined;
  return () => (loaded ??= createRequire(import.meta.url)(name));
}
