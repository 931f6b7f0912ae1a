import { epochDay, type Instant, readInstant } from "./instant.ts";

/** As in 2026-01-05T10:00:00.000Z. */
const usualLength = 24;
const zero = 0x30;
const dash = 0x2d;
const colon = 0x3a;
const dot = 0x2e;
const letterT = 0x54;
const letterZ = 0x5a;
const noNumber = -10_000;

/** Negative unless both characters are digits. */
function digitPair(text: string, at: number): number {
  const tens = text.charCodeAt(at) - zero;
  const ones = text.charCodeAt(at + 1) - zero;
  return tens >>> 0 < 10 && ones >>> 0 < 10 ? tens * 10 + ones : noNumber;
}

function hasUsualMarks(text: string): boolean {
  return (
    text.length === usualLength &&
    text.charCodeAt(4) === dash &&
    text.charCodeAt(7) === dash &&
    text.charCodeAt(10) === letterT &&
    text.charCodeAt(13) === colon &&
    text.charCodeAt(16) === colon &&
    text.charCodeAt(19) === dot &&
    text.charCodeAt(23) === letterZ
  );
}

/** `readInstant`, with a short way for the form that `toISOString` writes. Packs can spare the bytes for it. */
export function readUsualInstant(value: unknown, instant: Instant): boolean {
  if (typeof value !== "string" || !hasUsualMarks(value)) return readInstant(value, instant);
  const year = digitPair(value, 0) * 100 + digitPair(value, 2);
  const month = digitPair(value, 5);
  const day = digitPair(value, 8);
  const hour = digitPair(value, 11);
  const minute = digitPair(value, 14);
  const second = digitPair(value, 17);
  const ms = digitPair(value, 20) * 10 + (digitPair(value, 21) % 10);
  const days = epochDay(year, month, day);
  const isDay =
    year >= 0 && month >= 1 && month <= 12 && day >= 1 && (day <= 28 || days < epochDay(year, month + 1, 1));
  const isTime = hour >>> 0 < 24 && minute >>> 0 < 60 && second >>> 0 < 60 && ms >= 0 && digitPair(value, 21) >= 0;
  if (!isDay || !isTime) return readInstant(value, instant);
  instant.ms = days * 86_400_000 + ((hour * 60 + minute) * 60 + second) * 1000 + ms;
  instant.ns = 0;
  return true;
}
