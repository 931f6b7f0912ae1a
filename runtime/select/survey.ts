import type { Reader } from "../values/reader.ts";

const everything = -1;
const maxKeysSurveyed = 24;
const restAfterFailure = 64;

/** Names share a bit when there are many, which costs only a needless read. */
export function rootBits(roots: string[]): Map<string, number> {
  return new Map([...new Set(roots)].map((root, index) => [root, 1 << (index % 30)]));
}

/**
 * One pass over an event's top-level keys gives a mask of the names that it has, and shows that none is dotted.
 * That spares a lookup for every field read, and most of the work for fields that are absent.
 */
export function createSurvey(bits: Map<string, number>): (reader: Reader) => number {
  // Events of one source mostly have the same key in the same place.
  const lastKeys: string[] = Array(maxKeysSurveyed).fill("");
  const lastBits = new Int32Array(maxKeysSurveyed).fill(bits.get("") ?? 0);
  let resting = 0;
  return (reader) => {
    if (resting > 0) {
      resting--;
      return everything;
    }
    let mask = 0;
    let place = 0;
    for (const key in reader.event) {
      if (place === maxKeysSurveyed || (key !== lastKeys[place] && key.includes("."))) {
        // The next events are likely as wide or as dotted as this one.
        resting = restAfterFailure;
        return everything;
      }
      if (key !== lastKeys[place]) {
        lastKeys[place] = key;
        lastBits[place] = bits.get(key) ?? 0;
      }
      mask |= lastBits[place++];
    }
    reader.dotted = null;
    return mask;
  };
}
