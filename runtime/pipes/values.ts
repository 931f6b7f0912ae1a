import type { Context, Host } from "../state/machine.ts";
import type { Match } from "../types.ts";
import { attempt, type Reader } from "../values/reader.ts";

/** The arguments of a pipe. */
export interface PipeValues {
  read: (reader: Reader, result: Context) => unknown[];
  /** Brings the id of a saved value into its normal form. */
  rename?: (id: string) => string;
  identify: (value: unknown) => string | null;
}

/** The values of a result, with a text that tells them from others. Null if the event threw when it was read. */
export function identifiedValues(
  host: Host,
  { read, identify }: PipeValues,
  match: Match,
): [id: string, values: unknown[]] | null {
  return attempt((reader) => {
    const values = read(reader, match);
    return [JSON.stringify(values.map(identify)), values];
  }, host.reader);
}
