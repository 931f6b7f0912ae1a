// A sifter keeps no event, so it can do with the lent ones of a layout parser. But a match must then be parsed again.
import { createLayoutParser, type LayoutParser } from "../../files/index.ts";

export interface Borrowing {
  /** Undefined where there is none to be had, or it has not paid. */
  parser(): LayoutParser | undefined;
  /** May the event in hand change after its turn? */
  mayBeLent(): boolean;
  count(isMatched: boolean): void;
}

/** Borrowing ends for good once matches are ahead of a third of all events by so many. */
const mostLeadOfMatches = 5000;

export function createBorrowing(isAllowed: boolean): Borrowing {
  let parser: LayoutParser | undefined;
  let mayStart = isAllowed;
  let lead = 0;
  return {
    parser() {
      if (mayStart) parser = createLayoutParser();
      mayStart = false;
      return parser;
    },
    mayBeLent: () => parser !== undefined,
    count(isMatched) {
      lead = Math.max(lead + Number(isMatched) - 1 / 3, 0);
      if (lead > mostLeadOfMatches) parser = undefined;
    },
  };
}
