import { isAscii, isUtf8 } from "node:buffer";
import type Iconv from "iconv-lite";
import { lazyPackage } from "../lazy.ts";

export const iconv = lazyPackage<typeof Iconv>("iconv-lite");

export type Encoding = "utf8" | "utf16le" | "utf16be" | "utf32le" | "utf32be";

export interface DecodeOptions {
  /** The encoding of text that is not UTF-8. */
  encoding?: string;
  /** Told of a word that was not UTF-8, as it was read. */
  onGuess?(word: string): void;
}

/** iconv-lite also knows ways of writing bytes as text, in which no file is saved. */
export const isTextEncoding = (name: string): boolean =>
  iconv().encodingExists(name) && !/^(?:base64|hex)$/i.test(name.replace(/[\W_]/g, ""));

export const guessWarning = (word: string): string =>
  `It has bytes that are not UTF-8, which are read as Windows-1252, as in "${word}". If that is wrong, name its encoding with --encoding`;

/** Goes by the byte-order mark, or else by the zero bytes that the first characters have in a wide encoding. */
export function detectEncoding(start: Uint8Array): Encoding {
  const [first, second, third, fourth] = start;
  const hasLittleEndianMark = first === 0xff && second === 0xfe;
  const hasBigEndianMark = first === 0xfe && second === 0xff;
  if (hasLittleEndianMark || (first !== 0 && second === 0)) return third === 0 && fourth === 0 ? "utf32le" : "utf16le";
  if (first === 0 && second === 0) return "utf32be";
  return hasBigEndianMark || first === 0 ? "utf16be" : "utf8";
}

const windows1252 = (): string => iconv().decode(Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)), "cp1252");
let westernCharacters: string | undefined;

/**
 * What may be one character of UTF-8, or else one byte. After a Latin letter, É, Ó, Ü or ß and a closing quote are
 * what they seem, although the pair is also valid UTF-8 for a letter of a rare script.
 */
const characterBytes =
  /(?<=[A-Za-z])[\xc9\xd3\xdc\xdf]|[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** `line` has a character for each byte. */
function decodeMixedLine(line: string, onStray: (offset: number) => void): string {
  westernCharacters ??= windows1252();
  const western = westernCharacters;
  return line.replace(characterBytes, (found, offset: number) => {
    const bytes = found.length > 1 ? Buffer.from(found, "latin1") : undefined;
    if (bytes && isUtf8(bytes)) return bytes.toString();
    onStray(offset);
    return Array.from(found, (byte) => western[byte.charCodeAt(0)]).join("");
  });
}

function wordAt(line: string, offset: number): string {
  const before = /[\w\x80-\xff]*$/.exec(line.slice(Math.max(offset - 20, 0), offset))![0];
  const after = /^[\w\x80-\xff]*/.exec(line.slice(offset, offset + 20))![0];
  return decodeMixedLine(before + after, () => {});
}

/** Reads UTF-8. A byte that is no part of it is taken for Windows-1252, as older Windows programs write it. */
export function decodeNarrow(bytes: Buffer, onGuess?: (word: string) => void): string {
  if (isAscii(bytes)) return bytes.toString("latin1");
  if (isUtf8(bytes)) return bytes.toString();
  let guessed: string | undefined;
  const lines = bytes
    .toString("latin1")
    .split("\n")
    .map((line) => {
      const lineBytes = Buffer.from(line, "latin1");
      if (isUtf8(lineBytes)) return lineBytes.toString();
      return decodeMixedLine(line, (offset) => (guessed ??= wordAt(line, offset)));
    });
  if (guessed !== undefined) onGuess?.(guessed);
  return lines.join("\n");
}

function decodeWhole(bytes: Buffer, { encoding, onGuess }: DecodeOptions): string {
  const detected = detectEncoding(bytes);
  if (detected !== "utf8") return iconv().decode(bytes, detected);
  if (bytes.toString("utf8", 0, 3) === "\ufeff") return decodeNarrow(bytes.subarray(3), onGuess);
  return encoding === undefined || isUtf8(bytes) ? decodeNarrow(bytes, onGuess) : iconv().decode(bytes, encoding);
}

export function decodeText(bytes: Buffer, options: DecodeOptions = {}): string {
  return decodeWhole(bytes, options).replace(/\r(?!\n)/g, "\n");
}
