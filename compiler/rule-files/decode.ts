import { isAscii, isUtf8 } from "node:buffer";
import iconv from "iconv-lite";

export type Encoding = "utf8" | "utf16le" | "utf16be" | "utf32le" | "utf32be";

/** Goes by the byte-order mark, or else by the zero bytes that the first characters have in a wide encoding. */
export function detectEncoding(start: Uint8Array): Encoding {
  const [first, second, third, fourth] = start;
  const isLittleEndian = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  if (isLittleEndian) return third === 0 && fourth === 0 ? "utf32le" : "utf16le";
  if (first === 0 && second === 0) return "utf32be";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf16be" : "utf8";
}

/** A line that is not valid UTF-8 is taken for Windows-1252, as older Windows programs write it. Its neighbours are not. */
export function decodeNarrow(bytes: Buffer): string {
  if (isAscii(bytes)) return bytes.toString("latin1");
  if (isUtf8(bytes)) return bytes.toString();
  const lines = bytes
    .toString("latin1")
    .split("\n")
    .map((line) => Buffer.from(line, "latin1"));
  return lines.map((line) => (isUtf8(line) ? line.toString() : iconv.decode(line, "windows-1252"))).join("\n");
}

export function decodeText(bytes: Buffer): string {
  const encoding = detectEncoding(bytes);
  const text = encoding === "utf8" ? decodeNarrow(bytes).replace(/^\ufeff/, "") : iconv.decode(bytes, encoding);
  return text.replace(/\r(?!\n)/g, "\n");
}
