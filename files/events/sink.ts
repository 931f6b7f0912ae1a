import type { JsonRecord } from "../../compiler/basics/index.ts";
import type { LayoutParser } from "./layouts/index.ts";
import type { FieldTypes } from "./options.ts";
import type { Sieve } from "./sieve.ts";

export interface Receiver {
  /** Gives true if the value is one event, or one hit, and says nothing of the next. */
  record(value: unknown, line: number): boolean | void;
  /**
   * For an object that cannot be parsed whole. `head` is the object as far as the list that opens at `path`. Gives the
   * receiver of the list's items, if they are events or hold them.
   */
  openList(head: JsonRecord, path: string): Receiver | undefined;
}

/** A line of NDJSON. */
export interface Line {
  number: number;
  /** In bytes, from where reading began. */
  position: number;
  length: number;
  /** Can be asked only until the next line is read. */
  readText(): string;
  value: unknown;
}

/** Where a format's reader puts what it finds. */
export interface RecordSink extends Receiver {
  decode(bytes: Buffer): string;
  problem(message: string, line: number): void;
  warning(message: string): void;
  /** Called between chunks of input. */
  pause(): Promise<void> | void;
  sieve?: Sieve;
  /** Gives a parser while the receiver of events can do with ones that are lent. */
  lender?(): LayoutParser | undefined;
  /** The reader of NDJSON keeps this up to date. */
  lastLine: Line;
}

export interface TableOptions {
  timeField: string;
  fieldTypes?: FieldTypes;
}
