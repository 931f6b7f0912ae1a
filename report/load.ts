// Unpacks what the command has put into the page.
import type { Details, ReportData } from "./data.ts";

async function unpack<T>(id: string): Promise<T> {
  const packed = atob(document.getElementById(id)!.textContent!);
  const bytes = new Uint8Array(packed.length);
  for (let index = 0; index < packed.length; index++) bytes[index] = packed.charCodeAt(index);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

export const loadData = (): Promise<ReportData> => unpack("data");

export async function loadDetails({ rowsInBlock }: ReportData, row: number): Promise<Details> {
  return (await unpack<Details[]>(`details-${Math.floor(row / rowsInBlock)}`))[row % rowsInBlock];
}

/** For each row, all the values of its events, in lower case. */
export async function loadValues({ rows, rowsInBlock }: ReportData): Promise<string[]> {
  const texts: string[] = [];
  for (let block = 0; block * rowsInBlock < rows.length; block++) {
    for (const details of await unpack<Details[]>(`details-${block}`)) {
      const values = details.flatMap((event) => event?.fields.map(([, value]) => value) ?? []);
      texts.push(values.join("\n").toLowerCase());
    }
  }
  return texts;
}
