/** Whatever was found at a path. Typed as an object so that generated code can look one step further. */
export type Found = Record<string, unknown> | null;

// A function, because a bundler turns a constant into a variable, through which the engine cannot see the built-in.
export function isArray(value: unknown): value is unknown[] {
  return Array.isArray(value);
}

export function isEvent(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !isArray(value);
}

/**
 * Adds `holder[key]` to what the other spellings of a path have `found`. The caller does the load, so that each
 * path has an inline cache of its own. Several values are put in `spare`, which is reused from event to event.
 */
export function pick(found: unknown, holder: unknown, key: string, loaded: unknown, spare: unknown[]): Found {
  if (isArray(holder)) return pickFromEach(found, holder, key, spare) as Found;
  if (
    loaded == null ||
    holder === null ||
    typeof holder !== "object" ||
    !Object.prototype.hasOwnProperty.call(holder, key)
  )
    return found as Found;
  return (found === null ? loaded : collect(found, loaded, spare)) as Found;
}

function pickFromEach(found: unknown, holders: unknown[], key: string, spare: unknown[]): unknown {
  if (holders.some(isArray)) holders = flatten(holders);
  for (let index = 0; index < holders.length; index++) {
    const holder = holders[index] as Found;
    found = pick(found, holder, key, holder?.[key], spare);
  }
  return found;
}

function collect(found: unknown, more: unknown, spare: unknown[]): unknown[] {
  if (found !== spare) {
    // Unlike setting the length, popping keeps the array's storage.
    while (spare.length > 0) spare.pop();
    collect(spare, found, spare);
  }
  if (isArray(more)) for (let index = 0; index < more.length; index++) spare.push(more[index]);
  else spare.push(more);
  return spare;
}

/** Uses no recursion and visits each array once, so depth and cycles do no harm. */
function flatten(nested: unknown[]): unknown[] {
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

/** A value that is to be kept: an array may be a spare one, which the next event fills again. */
export function detached(value: unknown): unknown {
  return isArray(value) ? [...value] : value;
}
