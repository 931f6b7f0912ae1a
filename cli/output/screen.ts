import colors from "picocolors";
import { usesColor } from "./messages.ts";

/** Infinite where the output goes to no terminal, unless COLUMNS says otherwise. */
export function widthOfScreen(stream: NodeJS.WriteStream): number {
  const width = (stream.isTTY && stream.columns) || Number(process.env.COLUMNS);
  return width >= 20 ? width : Infinity;
}

export interface Paint {
  severity(severity: string | undefined, text: string): string;
  dim(text: string): string;
  bold(text: string): string;
}

export function paintFor(stream: NodeJS.WriteStream): Paint {
  const { bold, red, yellow, cyan, dim } = colors.createColors(usesColor(stream));
  const bySeverity = new Map([
    ["critical", (text: string) => bold(red(text))],
    ["high", red],
    ["medium", yellow],
    ["low", cyan],
  ]);
  return { severity: (severity = "", text) => (bySeverity.get(severity.toLowerCase()) ?? dim)(text), dim, bold };
}
