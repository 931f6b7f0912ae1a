// esbuild puts what is imported first, and drops ordinary comments. A reader wants the rules first, with their comments.
import { withLinesInOrder } from "./source-map.ts";

export const startOfRules = "//!start";
export const endOfRules = "//!end";

export interface Mapped {
  code: string;
  map?: string;
}

/** No literal spans lines, so a line that starts like this is a comment. */
export function withPlainComments(code: string): string {
  return code.replace(/^( *)\/\/! /gm, "$1// ");
}

export function withRulesFirst({ code, map }: Mapped): Mapped {
  const lines = code.split("\n");
  const start = lines.findIndex((line) => line.trim() === startOfRules);
  const end = lines.findIndex((line) => line.trim() === endOfRules);
  const runtime = lines.findIndex((line) => /^ *\/\/ runtime\//.test(line));
  const range = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, index) => from + index);
  const order = [
    ...range(0, runtime),
    ...range(start + 1, end + 1),
    ...range(runtime, start),
    ...range(end + 1, lines.length),
  ];
  lines[end] = "";
  // An empty line before each rule. It has no place of its own in the map, so it borrows that of the end mark.
  const spaced = order.flatMap((line) =>
    line > start + 1 && line < end && isHeading(lines, line) ? [end, line] : [line],
  );
  return {
    code: withPlainComments(spaced.map((line) => lines[line]).join("\n")),
    map: map && withLinesInOrder(map, spaced),
  };
}

function isHeading(lines: string[], line: number): boolean {
  return /^ *\/\/! [^|]/.test(lines[line]) && /^ *\/\/! \|/.test(lines[line + 1]);
}
