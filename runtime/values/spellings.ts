// How a lone rule with state finds a field. It takes fewer bytes than `pick`, and such a module has few to spare.
import { flatten, type Found, hasOwn, isArray, items } from "./fields.ts";
import type { Reader } from "./reader.ts";

/** Is apart, because a function with a closure in it allocates on every call. */
function ownValues(holders: unknown[], key: string): unknown[] {
  return flatten(holders).flatMap((holder) => ownValue(holder, key, (holder as Found)?.[key]) ?? []);
}

/** The caller loads `holder[key]`, so that each path can have an inline cache of its own. */
export function ownValue(holder: unknown, key: string, loaded: unknown): unknown {
  if (isArray(holder)) return ownValues(holder, key);
  return loaded != null && hasOwn(holder, key) ? loaded : null;
}

function bothValues(found: unknown, more: unknown): unknown {
  return found === null || more === null ? (found ?? more) : [found, more].flat();
}

/** For a path of two names. Each name is followed by what the caller has loaded by it. */
export function nestedOrDotted(
  event: Found,
  outer: string,
  holder: unknown,
  inner: string,
  nested: unknown,
  path: string,
  dotted: unknown,
): unknown {
  const isOnlyNested = dotted == null && nested != null && hasOwn(event, outer) && hasOwn(holder, inner);
  if (isOnlyNested) return nested;
  return bothValues(ownValue(ownValue(event, outer, holder), inner, nested), ownValue(event, path, dotted));
}

/** For a longer path: takes each way to spell it, as in `[["a", "b", "c"], ["a", "b.c"], ...]`. */
export function anySpelling(event: Found, spellings: readonly (readonly string[])[]): unknown {
  let found: unknown = null;
  for (const keys of spellings) {
    let value: unknown = event;
    for (const key of keys) value = ownValue(value, key, (value as Found)?.[key]);
    found = bothValues(found, value);
  }
  return found;
}

/** Reads a field of the reader's event by a function that calls one of those three. */
export function readField(reader: Reader, find: (event: Record<string, Found>) => unknown): unknown {
  try {
    return items(find(reader.event as Record<string, Found>));
  } catch {
    // A getter or a proxy that throws has no value to give.
    return null;
  }
}
