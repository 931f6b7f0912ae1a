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

const strictUtf8 = new TextDecoder("utf-8", { fatal: true });

/** Bytes that are not valid UTF-8 are taken for Windows-1252, as older Windows programs write it. */
export function decodeNarrow(bytes: Buffer): string {
  try {
    return strictUtf8.decode(bytes);
  } catch {
    return iconv.decode(bytes, "windows-1252");
  }
}

export function decodeText(bytes: Buffer): string {
  const encoding = detectEncoding(bytes);
  return encoding === "utf8" ? decodeNarrow(bytes) : iconv.decode(bytes, encoding);
}
