/** Gives the first index from `start` on whose character is not one to pass over, or the text's length. */
export type Skip = (text: string, start: number) => number;

/** `isPassedOver` is asked about each ASCII character, and all others end a skip. The engine's search does the rest. */
export function createSkip(isPassedOver: (code: number) => boolean): Skip {
  let passedOver = "";
  for (let code = 0; code < 128; code++)
    if (isPassedOver(code)) passedOver += `\\x${code.toString(16).padStart(2, "0")}`;
  const stop = new RegExp(`[^${passedOver}]`, "g");
  return (text, start) => {
    stop.lastIndex = start;
    return stop.test(text) ? stop.lastIndex - 1 : text.length;
  };
}
