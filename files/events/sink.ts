import type { JsonRecord } from "../../compiler/basics/index.ts";
import type { FieldTypes } from "./options.ts";

export interface Receiver {
  record(value: unknown, line: number): void;
  /**
   * For an object that cannot be parsed whole. `head` is the object as far as the list that opens at `path`. Gives the
   * receiver of the list's items, if they are events or hold them.
   */
  openList(head: JsonRecord, path: string): Receiver | undefined;
}

/** Where a format's reader puts what it finds. */
export interface RecordSink extends Receiver {
  decode(bytes: Buffer): string;
  problem(message: string, line: number): void;
  warning(message: string): void;
  /** Called between chunks of input. */
  pause(): Promise<void> | void;
}

export interface TableOptions {
  timeField: string;
  fieldTypes?: FieldTypes;
}
