// The texts without which an event can fit no unit, so that a command can pass over lines without parsing them.
import type { Need, NeededText } from "../../runtime/detector/description.ts";
import { isMultiFieldName } from "../../runtime/values/path.ts";
import type { Field } from "../ir/expression.ts";
import type { Plan } from "./index.ts";
import type { Estimates } from "./rarity.ts";
import { cheapestClauses, type Clause, requiredClauses, type Term } from "./requirements.ts";

/** With more than this, most lines hold one of the texts, and searching for them is no quicker than parsing. */
const maxUnits = 32;
const maxTextsOfNeed = 32;
const maxNeedsOfUnit = 4;

const chanceOfText = (text: string): number => 0.4 ** text.length;

/** Keeps texts whole. Which are rare is for the command to find out, from its input. */
const byLength: Estimates = {
  ofWhole: (_, text) => chanceOfText(text),
  rarestPart(_, texts) {
    const text = texts.reduce((longest, next) => (next.length > longest.length ? next : longest), "");
    return { text, chance: chanceOfText(text) };
  },
};

/** JSON can write 1000 as 1e3, and 1e999 reads as Infinity. */
const mayBeOfNumber = (text: string): boolean => /^[-+.\de]+$/.test(text) || "-infinity".includes(text);

function textsOf({ field, wholes, parts, endings, isAnyValue }: Term, timestamp: Field): NeededText[] | undefined {
  // Readers of files rewrite times, and a schema's null_value stands nowhere in the file.
  const isTime = `${field.path.join(".")}.`.startsWith(`${timestamp.path.join(".")}.`);
  if (isAnyValue || isTime || field.nullValue !== undefined) return undefined;
  const texts = [...wholes, ...parts, ...endings];
  if (texts.includes("")) return undefined;
  if (!texts.some(mayBeOfNumber)) return texts;
  const key = field.path.findLast((step) => typeof step === "string");
  return key === undefined || isMultiFieldName(key) ? undefined : [...texts, [key]];
}

/** By unit. Undefined if some unit can do without any text. */
export function neededTexts({ units, fields }: Plan): Need[][] | undefined {
  if (units.length > maxUnits) return undefined;
  function needOf(clause: Clause): Need[] {
    const lists = clause.map((term) => textsOf(term, fields.timestamp));
    if (!lists.every((texts) => texts !== undefined)) return [];
    const need = [...new Set(lists.flat())];
    return need.length <= maxTextsOfNeed ? [need] : [];
  }
  const needs = units.map(({ test }) =>
    cheapestClauses(requiredClauses(test, byLength, new Set()))
      .flatMap(needOf)
      .slice(0, maxNeedsOfUnit),
  );
  return needs.every((ofUnit) => ofUnit.length > 0) ? needs : undefined;
}
