/** Whatever was found at a path. Typed as an object so that generated code can look one step further. */
export type Found = Record<string, unknown> | null;

// A function, because a bundler turns a constant into a variable, through which the engine cannot see the built-in.
export function isArray(value: unknown): value is unknown[] {
  return Array.isArray(value);
}

export function isEvent(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !isArray(value);
}

export function hasOwn(holder: unknown, key: string): boolean {
  return isEvent(holder) && {}.hasOwnProperty.call(holder, key);
}

/**
 * Adds `holder[key]` to what the other spellings of a path have `found`. The caller does the load, so that each
 * path has an inline cache of its own.
 */
export function pick(holder: unknown, key: string, loaded: unknown, found: unknown = null): Found {
  if (isArray(holder)) {
    for (const item of holder.some(isArray) ? flatten(holder) : holder)
      found = pick(item, key, (item as Found)?.[key], found);
  } else if (loaded != null && hasOwn(holder, key)) {
    found = found === null ? loaded : gather(found, loaded);
  }
  return found as Found;
}

/** Tells the arrays that `gather` has made, and may add to, from those of an event. */
class Gathered extends Array {}

/** The values of one field that stand in several places. */
export function gather(found: unknown, more: unknown): unknown[] {
  const all = found instanceof Gathered ? found : gather(new Gathered(), found);
  for (const value of isArray(more) ? more : [more]) all.push(value);
  return all;
}

/** Uses no recursion and visits each array once, so depth and cycles do no harm. */
export function flatten(nested: unknown[]): unknown[] {
  const flat: unknown[] = [];
  const arrays = new Set([nested]);
  for (const array of arrays) {
    for (const item of array) {
      if (isArray(item)) arrays.add(item);
      else flat.push(item);
    }
  }
  return flat;
}

/** A field as tests see it: null if missing, one value, or a flat array with at least one value. */
export function items(found: unknown): unknown {
  if (!isArray(found)) return found;
  let last: unknown = null;
  for (let index = 0; index < found.length; index++) {
    if (isArray(found[index])) return items(flatten(found));
    last = found[index] ?? last;
  }
  return found.length > 1 && last !== null ? found : last;
}

/** `a[0]`. A lone value is its own first item. */
export function itemAt(found: unknown, index: number): Found {
  return (isArray(found) ? (found[index] ?? null) : index === 0 ? found : null) as Found;
}

/** What `f.keyword`, `f.text` and `f.caseless` fall back to. */
export function plainValue(found: unknown): Found {
  const value = items(found);
  return ((isArray(value) ? value.some(isEvent) : isEvent(value)) ? null : found) as Found;
}

/** A value that is to be kept or handed out: an array is copied to a plain one. */
export function detached(value: unknown): unknown {
  return isArray(value) ? [...value] : value;
}
