export interface Bar {
  label: string;
  /** Nanoseconds an event. */
  value: number;
  isEqlc: boolean;
}

export interface Panel {
  title: string;
  bars: Bar[];
}

export function figure(value: number, digits = 0): string {
  return value.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });
}

export function printTable(title: string, header: string[], rows: string[][]): void {
  const widths = header.map((_, column) => Math.max(...[header, ...rows].map((row) => row[column].length)));
  const line = (row: string[]): string =>
    `| ${row.map((cell, column) => (column ? cell.padStart(widths[column]) : cell.padEnd(widths[0]))).join(" | ")} |`;
  console.log([`\n## ${title}\n`, ...[header, widths.map((width) => "-".repeat(width)), ...rows].map(line)].join("\n"));
}

export function drawChart(panels: Panel[]): string {
  const shapes: string[] = [];
  let y = 0;
  for (const { title, bars } of panels) {
    shapes.push(`<text x="16" y="${(y += 32)}" font-weight="bold">${title}</text>`);
    const longest = Math.max(...bars.map(({ value }) => value));
    for (const { label, value, isEqlc } of bars) {
      const width = Math.round((value / longest) * 420);
      y += 26;
      shapes.push(
        `<text x="210" y="${y}" text-anchor="end">${label}</text>`,
        `<rect x="220" y="${y - 14}" width="${width}" height="18" fill="${isEqlc ? "#0b64c0" : "#9aa5b1"}"/>`,
        `<text x="${228 + width}" y="${y}">${figure(value)} ns</text>`,
      );
    }
    y += 10;
  }
  const size = `width="740" height="${y + 10}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="14">\n<rect ${size} fill="white"/>\n${shapes.join("\n")}\n</svg>\n`;
}
