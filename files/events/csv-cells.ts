import { isRecord, type JsonRecord } from "../../compiler/basics/index.ts";
import { ecsSchema } from "../../compiler/schema/index.ts";
import { exactNumber, parseJsonOrKeep } from "./parse-json.ts";
import type { TableOptions } from "./sink.ts";
import { kibanaTimeAsIso } from "./times.ts";

const maxColumnsWarnedOf = 20;
const booleans = new Map([
  ["true", true],
  ["True", true],
  ["TRUE", true],
  ["false", false],
  ["False", false],
  ["FALSE", false],
]);
const groupedNumber = /^-?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?$/;

/** In a field known to be whole, any mark between groups of three digits is there for the eye. */
const groupedInteger = /^-?[1-9]\d{0,2}(?:[,.'\s]\d{3})+$/;

/** The quote that keeps a spreadsheet from running a cell as a formula. */
const formulaGuard = /^'[-=+@\t\r]/;

/** What Export-Csv writes for a list. */
const dotNetListName = /^System\.(?:[\w.]+\[\]$|Collections\.)/;

export interface Header {
  names: string[];
  /** With any `'` in front and `.keyword` behind. */
  writtenNames: Set<string>;
  delimiter: string;
}

interface Column {
  name: string;
  /** Empty if it is not known. */
  type: string;
  isArray: boolean;
  isNumeric: boolean;
  isText: boolean;
}

function columnOf(name: string, { writtenNames }: Header, { fieldTypes }: TableOptions): Column {
  const standard = ecsSchema().get(name);
  // ECS makes whatever stands below its labels a keyword.
  const isKeyword = /^(?:container\.)?labels\.|\.keyword$/.test(name) || writtenNames.has(`${name}.keyword`);
  const type = fieldTypes?.get(name)?.type ?? standard?.type ?? (isKeyword ? "keyword" : "");
  return {
    name,
    type,
    isArray: !!standard?.isArray,
    isNumeric: /long|integer|short|byte|float|double/.test(type),
    isText: /keyword|text|wildcard|version/.test(type),
  };
}

/** A number only where that loses nothing: "007" and "1.50" stay text. */
function scalarOf(text: string): unknown {
  const number = /^-?\d/.test(text) && text.length < 30 ? exactNumber(text) : NaN;
  return `${number}` === text && text !== "NaN" ? number : (booleans.get(text) ?? text);
}

/** A list of several values, as Kibana (`a, b`) and ES|QL (`[a, b]`) write it. */
function listOf(text: string, isKibana: boolean): string[] {
  return (isKibana ? text : text.replace(/^\[([^[\]]*)\]$/, "$1")).split(", ");
}

/** JSON in a field of text is that text, unless it is how a list of values was written. */
function jsonOf(text: string, { name, type, isText, isArray }: Column, isKibana: boolean): unknown {
  const mayBeList = isArray || (!isKibana && type === "keyword" && name !== "event.original");
  const parsed = !isText || mayBeList ? parseJsonOrKeep(text) : text;
  const isListOfValues = Array.isArray(parsed) && parsed.every((item) => typeof item !== "object" || item === null);
  return parsed !== text && (!isText || isListOfValues) ? parsed : undefined;
}

/** Makes events of rows. A cell has no type, so this goes by its text, its field, and whether Kibana wrote the row. */
export function createRowReader(
  header: Header,
  options: TableOptions,
  warn: (message: string) => void,
): (cells: string[]) => JsonRecord {
  const { names, writtenNames, delimiter } = header;
  const columns = names.map((name) => columnOf(name, header, options));
  const hasKibanaColumns = names.includes("_id") || names.includes("_index");
  const hasGuardedNames = [...writtenNames].some((name) => formulaGuard.test(name));
  const hasBareNames = [...writtenNames].some((name) => name.startsWith("@"));
  const warned = new Set<string>();
  function warnOnce(name: string, text: string, doubt: string): void {
    if (warned.has(name) || warned.size >= maxColumnsWarnedOf) return;
    warned.add(name);
    warn(`"${text}" in the column ${name} ${doubt}`);
  }

  function doubtOf(text: string, { type, isNumeric, isText }: Column, isKibana: boolean): string | undefined {
    if (text === "-") return "is read as text; if it stands for no value, leave such cells empty";
    if (/^\d[.,]\d+E\+\d\d$/.test(text)) return "has been rounded by a spreadsheet; format the column as text";
    if (dotNetListName.test(text)) return "is all that Export-Csv kept of a list; use ConvertTo-Json for its items";
    if (isText) return undefined;
    if (groupedNumber.test(text)) return "is read as text; if it is a number, save it without separators";
    if (isNumeric) return "is read as text, though the field is a number";
    if (isKibana && type === "" && text.includes(", "))
      return "is read as one text; if it is a list, export JSON instead";
    return undefined;
  }

  function numberOf(text: string, { type, isNumeric }: Column, isKibana: boolean): unknown {
    if (isKibana && groupedNumber.test(text)) return exactNumber(text.replaceAll(",", ""));
    if (type === "long" && groupedInteger.test(text)) return scalarOf(text.replace(/[^\d-]/g, ""));
    if (isNumeric && /^-?\d(?:\.\d+)?E[+-]0\d$/i.test(text)) return Number(text);
    if (isNumeric && /^\s*-?\d+(?:\.\d+)?\s*$/.test(text)) return exactNumber(text.trim());
    if (delimiter === ";" && /^-?\d+,\d+$/.test(text) && !groupedNumber.test(text))
      return Number(text.replace(",", "."));
    return undefined;
  }

  function itemOf(text: string, column: Column, isKibana: boolean): unknown {
    const { name, type, isText } = column;
    if (type === "boolean") return booleans.get(text.trim().toLowerCase()) ?? text;
    const number = isText ? undefined : numberOf(text, column, isKibana);
    if (number !== undefined) return number;
    const time = isKibana && !isText ? kibanaTimeAsIso(text) : undefined;
    // The event's own time is converted later, in a way that keeps it as written for the output.
    if (time) return name === options.timeField ? text : time;
    const doubt = doubtOf(text, column, isKibana);
    if (doubt) warnOnce(name, text, doubt);
    return isText ? text : scalarOf(text);
  }

  function unguarded(text: string, isKibana: boolean): string {
    if (!(isKibana || hasGuardedNames) || !formulaGuard.test(text)) return text;
    // Where the header shows that nothing was guarded, this is a value in quotes.
    return hasBareNames && text.endsWith("'") ? text : text.slice(1);
  }

  function valueOf(text: string, column: Column, isKibana: boolean): unknown {
    const { type, isArray, isNumeric } = column;
    if (text === "" || ((text === "-" || text === " - ") && (isKibana || isNumeric))) return undefined;
    if (isKibana && text === "(empty)") return "";
    const parsed = jsonOf(text, column, isKibana);
    if (parsed !== undefined) return parsed;
    if ((isArray || isNumeric || type === "ip") && text.includes(", "))
      return listOf(text, isKibana).map((item) => itemOf(item, column, isKibana));
    return itemOf(text, column, isKibana);
  }

  return (cells) => {
    const isKibana = hasKibanaColumns || cells.some((cell) => cell.includes(" @ ") && kibanaTimeAsIso(cell));
    const entries: [string, unknown][] = [];
    const members: [string, unknown][] = [];
    for (const [index, column] of columns.entries()) {
      const text = unguarded(cells[index] ?? "", isKibana);
      const value = column.name === "" ? undefined : valueOf(text, column, isKibana);
      // Kibana writes an object and a text that holds JSON alike, so a field of unknown type answers as both.
      const isEither = isKibana && column.type === "" && column.name !== "_source" && isRecord(value);
      if (value !== undefined) entries.push([column.name, isEither ? text : value]);
      if (isEither) for (const [key, member] of Object.entries(value)) members.push([`${column.name}.${key}`, member]);
    }

    return Object.fromEntries([...entries, ...members.filter(([name]) => !names.includes(name))]);
  };
}
