import { ecsSchema } from "../../compiler/tooling.ts";
import { exactNumber, parseJson } from "./parse-json.ts";
import { kibanaTimeAsIso } from "./times.ts";

const maxColumnsWarnedOf = 20;
const booleans = new Map([
  ["true", true],
  ["TRUE", true],
  ["false", false],
  ["FALSE", false],
]);
const groupedNumber = /^-?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?$/;

/** In a field known to be whole, any mark between groups of three digits is there for the eye. */
const groupedInteger = /^-?[1-9]\d{0,2}(?:[,.'\s]\d{3})+$/;

/** A number only where that loses nothing: "007" and "1.50" stay text. */
function scalarOf(text: string): unknown {
  const number = /^-?\d/.test(text) && text.length < 30 ? exactNumber(text) : NaN;
  return `${number}` === text && text !== "NaN" ? number : (booleans.get(text) ?? text);
}

function jsonOf(text: string): unknown {
  try {
    return /^(?:\[.*\]|\{".*\})$/s.test(text) ? parseJson(text) : undefined;
  } catch {
    return undefined;
  }
}

/** Makes events of rows. A cell has no type, so this goes by its text, by ECS, and by whether Kibana wrote the row. */
export function createRowReader(
  header: string[],
  delimiter: string,
  warn: (message: string) => void,
): (cells: string[]) => Record<string, unknown> {
  const ecs = ecsSchema();
  const hasKibanaColumns = header.includes("_id") || header.includes("_index");
  const warned = new Set<string>();
  function warnOnce(name: string, text: string, doubt: string): void {
    if (warned.has(name) || warned.size >= maxColumnsWarnedOf) return;
    warned.add(name);
    warn(`"${text}" in the column ${name} ${doubt}`);
  }

  function valueOf(name: string, text: string, isKibana: boolean): unknown {
    const { type = "", isArray } = ecs.get(name) ?? {};
    const isNumeric = /long|integer|float|double/.test(type);
    if (text === "" || (text === "-" && (isKibana || isNumeric))) return undefined;
    if (isKibana && text === "(empty)") return "";
    if (type === "boolean") return booleans.get(text.trim().toLowerCase()) ?? text;
    if (isKibana && groupedNumber.test(text)) return scalarOf(text.replaceAll(",", ""));
    if (type === "long" && groupedInteger.test(text)) return scalarOf(text.replace(/[^\d-]/g, ""));
    if (isNumeric && /^-?\d(?:\.\d+)?E[+-]0\d$/i.test(text)) return Number(text);
    if (isNumeric && /^\s*-?\d+(?:\.\d+)?\s*$/.test(text)) return exactNumber(text.trim());
    if (delimiter === ";" && /^-?\d+,\d+$/.test(text) && !groupedNumber.test(text))
      return Number(text.replace(",", "."));
    const parsed = jsonOf(text);
    if (parsed !== undefined) return parsed;
    if ((isArray || isNumeric || type === "ip") && text.includes(", ")) return text.split(", ").map(scalarOf);
    if (text === "-") warnOnce(name, text, "is read as text; if it stands for no value, leave such cells empty");
    else if (groupedNumber.test(text))
      warnOnce(name, text, "is read as text; if it is a number, save it without separators");
    else if (/^\d[.,]\d+E\+\d\d$/.test(text))
      warnOnce(name, text, "has been rounded by a spreadsheet; format the column as text");
    else if (isNumeric) warnOnce(name, text, "is read as text, though the field is a number in ECS");
    else if (isKibana && text.includes(", ") && !ecs.has(name) && !kibanaTimeAsIso(text))
      warnOnce(name, text, "is read as one text; if it is a list, export JSON instead");
    return scalarOf(text);
  }

  return (cells) => {
    const isKibana = hasKibanaColumns || cells.some((cell) => cell.includes(" @ ") && kibanaTimeAsIso(cell));
    const entries = header.map((name, column) => [name, valueOf(name, cells[column] ?? "", isKibana)]);
    return Object.fromEntries(entries.filter(([name, value]) => name !== "" && value !== undefined));
  };
}
