// Takes a line of JSON apart into its values and the frame between them: keys, punctuation and the strings' quotes.
import { isUtf8 } from "node:buffer";
import { isRecord } from "../../../compiler/basics/index.ts";
import { tryParse } from "../parse-json.ts";

type Holder = Record<string | number, unknown>;

/** Where one string, number, boolean or null of the line stands in the parsed value. */
export interface Spot {
  holder: Holder;
  key: string | number;
  isString: boolean;
}

export interface Outline {
  value: object;
  spots: Spot[];
  /** The bytes before each spot, and those after the last, with a character for each byte. */
  frame: string[];
}

interface Level {
  holder: Holder;
  /** Undefined where an object's next key is due. */
  key: string | number | undefined;
  keyCount: number;
}

const token = /"[^"\\]*(?:\\.[^"\\]*)*"|[-+.\w]+|[{}[\],]/g;

const keyOf = (written: string): string =>
  /[^ -~]|\\/.test(written) ? JSON.parse(Buffer.from(written, "latin1").toString()) : written.slice(1, -1);

/** Undefined unless the line is one object in UTF-8, in which no object has a key twice. */
export function outlineOf(line: Buffer): Outline | undefined {
  const value = isUtf8(line) && tryParse(line.toString());
  if (!isRecord(value)) return undefined;
  const text = line.toString("latin1");
  const outline: Outline = { value, spots: [], frame: [] };
  const outer: Level[] = [];
  let level: Level = { holder: { value }, key: "value", keyCount: 1 };
  let frameStart = 0;
  for (const { 0: written, index } of text.matchAll(token)) {
    const { holder, key } = level;
    if (written === "}" || written === "]") {
      if (written === "}" && level.keyCount !== Object.keys(holder).length) return undefined;
      level = outer.pop()!;
    } else if (key === undefined) {
      level.key = keyOf(written);
      level.keyCount++;
    } else if (written === ",") {
      level.key = typeof key === "number" ? key + 1 : undefined;
    } else if (written === "{" || written === "[") {
      const inner = holder[key];
      if (typeof inner !== "object" || inner === null) return undefined;
      outer.push(level);
      level = { holder: inner as Holder, key: written === "[" ? 0 : undefined, keyCount: 0 };
    } else {
      const isString = written.startsWith('"');
      outline.spots.push({ holder, key, isString });
      outline.frame.push(text.slice(frameStart, index + Number(isString)));
      frameStart = index + written.length - Number(isString);
    }
  }
  outline.frame.push(text.slice(frameStart));
  return outline;
}
