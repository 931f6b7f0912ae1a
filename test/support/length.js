import { test } from "uvu";

/** `npm run test:long` runs all that `npm test` runs, at full length. */
export const isLong = process.env.TEST_LENGTH === "long";

/** How often to repeat something: the full count in the long run, and a tenth of it otherwise. */
export const scaled = (fullCount) => (isLong ? fullCount : Math.ceil(fullCount / 10));

/** Adds a test that has no short form. */
export const longTest = isLong ? test : () => {};

/** For a table whose rows are slow and alike: the first stands for all in the short run. */
export const rowsToRun = (rows) => (isLong ? rows : rows.slice(0, 1));
