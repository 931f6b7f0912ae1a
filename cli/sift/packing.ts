// Events as text, to go to another thread or into a temporary file. Most are just the line that they came from.
import { asWritten, idOf, type Line, parseJson, standingFor } from "../../files/index.ts";
import { flattenGraph, rebuildGraph } from "../../runtime/values/graph.ts";

export interface Identified {
  event: Record<string, unknown>;
  /** The `_id` that its file gives it. */
  id: string | undefined;
}

type Packed = [event: Identified["event"], written: Identified["event"] | false, id: string | false];

const graphMark = "*";

/** Does the line say all that is known of the event? */
export const isWholeLine = ({ event, id }: Identified, line: Line | undefined): line is Line =>
  line !== undefined && id === idOf(event);

function asPlainJson(packed: Packed): string | undefined {
  try {
    const text = JSON.stringify(packed);
    // A null may stand for a number that was too large.
    return /[:,[]null/.test(text) ? undefined : text;
  } catch {
    // It holds a bigint, or is too deep.
    return undefined;
  }
}

export function pack(identified: Identified, line: Line | undefined): string {
  if (isWholeLine(identified, line)) return line.readText();
  const { event, id = false } = identified;
  const written = asWritten(event) as Identified["event"];
  const packed: Packed = [event, written !== event && written, id];
  return asPlainJson(packed) ?? graphMark + JSON.stringify(flattenGraph(packed));
}

export function unpack(text: string): Identified {
  if (text.startsWith("{")) {
    const event = parseJson(text) as Identified["event"];
    return { event, id: idOf(event) };
  }
  const packed = text.startsWith(graphMark) ? rebuildGraph(JSON.parse(text.slice(1))) : JSON.parse(text);
  const [event, written, id] = packed as Packed;
  return { event: written ? standingFor(event, written) : event, id: id === false ? undefined : id };
}
