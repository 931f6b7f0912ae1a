import { maxExactDigits } from "./numbers.ts";
import { isNumeric, type Numeric, textOf } from "./scalars.ts";

function isWhole(value: unknown): value is Numeric {
  return typeof value === "bigint" || Number.isInteger(value);
}

function narrow(value: bigint): Numeric {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/** NaN for what is no number, which `finite` then turns into null. */
function asFloat(value: unknown): number {
  return isNumeric(value) ? Number(value) : NaN;
}

function finite(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

/** Is this integer arithmetic that a double would round? */
function needsBigInt(left: unknown, right: unknown, result: number): boolean {
  const isLarge = typeof left === "bigint" || typeof right === "bigint" || Math.abs(result) > Number.MAX_SAFE_INTEGER;
  return isLarge && Number.isFinite(result) && isWhole(left) && isWhole(right);
}

export function add(left: unknown, right: unknown): Numeric | null {
  const sum = asFloat(left) + asFloat(right);
  return needsBigInt(left, right, sum) ? narrow(BigInt(left as Numeric) + BigInt(right as Numeric)) : finite(sum);
}

export function negate(value: unknown): Numeric | null {
  return isNumeric(value) ? -value : null;
}

export function subtract(left: unknown, right: unknown): Numeric | null {
  return add(left, negate(right));
}

export function multiply(left: unknown, right: unknown): Numeric | null {
  const product = asFloat(left) * asFloat(right);
  if (!needsBigInt(left, right, product)) return finite(product);
  return narrow(BigInt(left as Numeric) * BigInt(right as Numeric));
}

/** Truncates when both values are whole. */
export function divide(left: unknown, right: unknown): Numeric | null {
  const quotient = asFloat(left) / asFloat(right);
  if (needsBigInt(left, right, quotient)) return narrow(BigInt(left as Numeric) / BigInt(right as Numeric));
  return finite(isWhole(left) && isWhole(right) ? Math.trunc(quotient) : quotient);
}

export function modulo(left: unknown, right: unknown): Numeric | null {
  const remainder = asFloat(left) % asFloat(right);
  if (!needsBigInt(left, right, remainder)) return finite(remainder);
  return narrow(BigInt(left as Numeric) % BigInt(right as Numeric));
}

export function addFloats(left: unknown, right: unknown): number | null {
  return finite(asFloat(left) + asFloat(right));
}

export function subtractFloats(left: unknown, right: unknown): number | null {
  return finite(asFloat(left) - asFloat(right));
}

export function multiplyFloats(left: unknown, right: unknown): number | null {
  return finite(asFloat(left) * asFloat(right));
}

export function divideFloats(left: unknown, right: unknown): number | null {
  return finite(asFloat(left) / asFloat(right));
}

export function moduloFloats(left: unknown, right: unknown): number | null {
  return finite(asFloat(left) % asFloat(right));
}

const floatText = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const hexadecimalPrefix = /^[+-]?0x/i;

export function parseNumber(value: unknown, base?: unknown): Numeric | null {
  const text = textOf(value)?.trim();
  if (!text) return null;
  const isHexadecimal = (base === undefined || base === 16) && hexadecimalPrefix.test(text);
  const usualRadix = isHexadecimal ? 16 : 10;
  const radix = base === undefined ? usualRadix : base;
  if (typeof radix !== "number" || !Number.isInteger(radix) || radix < 2 || radix > 36) return null;
  const start = (text[0] === "-" || text[0] === "+" ? 1 : 0) + (isHexadecimal ? 2 : 0);
  let magnitude: Numeric | null = start < text.length && text.length <= maxExactDigits ? 0 : null;
  for (let index = start; index < text.length && magnitude !== null; index++) {
    magnitude = add(multiply(magnitude, radix), parseInt(text[index]!, radix));
  }
  if (magnitude !== null) return text[0] === "-" ? -magnitude : magnitude;
  return radix === 10 && floatText.test(text) ? finite(Number(text)) : null;
}
