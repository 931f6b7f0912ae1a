import type * as LosslessJson from "lossless-json";
import { maxExactDigits } from "../../runtime/values/numbers.ts";
import { lazyPackage } from "../lazy.ts";

const losslessJson = lazyPackage<typeof LosslessJson>("lossless-json");

// Spelt out, because the engine then skips ahead through text with no digits, as it does not for \d{16}.
const sixteenDigits = new RegExp("\\d".repeat(16), "g");

/** Finds a long run of digits where a number can start. It may be inside a string: that only costs time. */
function mayHoldLargeInteger(text: string): boolean {
  for (sixteenDigits.lastIndex = 0; sixteenDigits.test(text);) {
    if (/[:,[\s-]/.test(text[sixteenDigits.lastIndex - 17] ?? " ")) return true;
  }
  return false;
}

/** Takes any depth. */
function holdsLargeNumber(root: unknown): boolean {
  const values = [root];
  for (const value of values) {
    if (typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER) return true;
    if (typeof value === "object" && value !== null) for (const member of Object.values(value)) values.push(member);
  }
  return false;
}

export function exactNumber(text: string): number | bigint {
  const value = Number(text);
  return Number.isSafeInteger(value) || !/^-?\d+$/.test(text) || text.length > maxExactDigits ? value : BigInt(text);
}

/** `JSON.parse`, but an integer past 2^53 becomes a bigint. */
export function parseJson(text: string): unknown {
  const value: unknown = JSON.parse(text);
  if (!mayHoldLargeInteger(text) || !holdsLargeNumber(value)) return value;
  return losslessJson().parse(text, null, { parseNumber: exactNumber, onDuplicateKey: ({ newValue }) => newValue });
}

/** The list or object that a text spells. Any other value comes back as it is. */
export function parseJsonOrKeep(value: unknown): unknown {
  try {
    return typeof value === "string" && /^(?:\[|\{\s*")/.test(value) ? parseJson(value) : value;
  } catch {
    return value;
  }
}

/** Undefined if the text is not JSON. Large integers are not kept exact. */
export function tryParse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
