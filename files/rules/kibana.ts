import { isRecord, type JsonRecord } from "../../compiler/basics/index.ts";
import { nowhere, Problem } from "../../compiler/diagnostics/index.ts";
import { isOfList } from "./exception-lists.ts";
import { type FileRules, sourceOfRecord } from "./record.ts";

/** Tells a rule export from a file of events that lies in the same folder. Alerts name their rule only deeper down. */
export function looksLikeRuleExport(start: string): boolean {
  const firstLine = start.trimStart().split("\n", 1)[0];
  try {
    const first: unknown = JSON.parse(firstLine);
    return [first]
      .flat()
      .some((record) => isRecord(record) && (isRule(record) || "list_id" in record || "exported_count" in record));
  } catch {
    return /"rule_id"\s*:/.test(start) && /"(?:query|language)"\s*:/.test(start) && !start.includes("kibana.alert");
  }
}

function isRule(record: JsonRecord): boolean {
  return (
    ("rule_id" in record && ("type" in record || "query" in record)) ||
    ("query" in record && (record.language === "eql" || record.type === "eql"))
  );
}

function recordsIn(text: string): unknown[] {
  try {
    return [JSON.parse(text)].flat();
  } catch (whole) {
    let start = 0;
    return text.split("\n").flatMap((line) => {
      const span = { start, end: start + line.length };
      start = span.end + 1;
      try {
        return line.trim() ? [JSON.parse(line.trim())] : [];
      } catch (error) {
        const isOneDocument = /^\s*[[{]\s*$/.test(line);
        throw new Problem(
          "invalid-rule-file",
          isOneDocument ? nowhere : span,
          ((isOneDocument ? whole : error) as Error).message,
        );
      }
    });
  }
}

/** Kibana's export: a rule a line, among exception lists and a closing summary. Or one rule, or an array, as JSON. */
export function readKibanaRules(file: string, text: string, defaultId: string): FileRules | undefined {
  // The API gives what it finds as one page of data.
  const all = recordsIn(text)
    .flatMap((record) => (isRecord(record) && Array.isArray(record.data) ? record.data : [record]))
    .filter(isRecord);
  const records = all.filter(isRule);
  const listRecords = all.filter(isOfList);
  if (records.length + listRecords.length === 0) return undefined;
  const timesMet = new Map<unknown, number>();
  const sources = records.flatMap((record, index) => {
    const source = sourceOfRecord(record, file, text, records.length > 1 ? `${defaultId}/${index + 1}` : defaultId);
    const twinsBefore = timesMet.get(record.query) ?? 0;
    timesMet.set(record.query, twinsBefore + 1);
    return source ? [twinsBefore > 0 ? { ...source, twinsBefore } : source] : [];
  });
  return { sources, passedOver: records.length - sources.length, listRecords };
}
