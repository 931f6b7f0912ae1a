// Values that a field of ECS never has.
import { isLike } from "../../runtime/text/wildcard.ts";
import { parseBlock } from "../../runtime/values/address.ts";
import { Problem } from "../diagnostics/problem.ts";
import { eventQueriesOf } from "../parse/walk.ts";
import { ecsSchema, ecsValuesOf } from "../schema/ecs.ts";
import { isEcsCategory } from "./categories.ts";
import type { LintedRule, ValueTest } from "./linted-rule.ts";
import { isFormOf, isSlipOf } from "./near-miss.ts";

type Text = ValueTest["texts"][number];

/** Shippers add to these lists, so only a near miss of one of their values is reported. */
const openLists = /^(?:event\.category|network\.direction)$|entity\./;

function isAmong(allowed: string[], { value }: Text, { kind, ignoresCase }: ValueTest): boolean {
  const fold = (text: string): string => (ignoresCase ? text.toLowerCase() : text);
  return allowed.some((known) =>
    kind === "wildcard" ? isLike(fold(known), fold(value)) : fold(known) === fold(value),
  );
}

function* unlistedValues(test: ValueTest, field: string, isOwnKind: boolean): Generator<Problem> {
  const allowed = ecsValuesOf(field);
  if (!allowed) return;
  const strays = test.texts.filter((text) => !isAmong(allowed, text, test));
  // Beside a value that ECS has, another is most often for an older shipper.
  const isLenient = isOwnKind || openLists.test(field) || strays.length < test.texts.length;
  for (const stray of strays) {
    const written = stray.value.replaceAll("*", "");
    const meant =
      allowed.find((known) => isSlipOf(written, known)) ?? allowed.find((known) => isFormOf(written, known));
    // Other forms of a word, such as start and Start, are listed side by side on purpose.
    const isListedToo = test.texts.some(({ value }) => value === meant) && !isSlipOf(written.toLowerCase(), meant!);
    if (isListedToo || (isLenient && !meant)) continue;
    const help = meant ? `Did you mean "${meant}"?` : `Its values are ${allowed.join(", ")}`;
    yield new Problem("unknown-value", stray, field, stray.value, help);
  }
}

/** For fields, a form that their values never have, what is wrong with it, and the fix. */
const wrongShapes: [fields: RegExp, form: RegExp, what: string, fix: (value: string) => string][] = [
  [/^(?:file|url)\.extension$/, /^\*?\.\w+$/, "has no dot", (value) => `Write "${value.replace(/^\*?\./, "")}"`],
  [
    /^(?:process|process\.parent|dll)\.name$/,
    /^(?:\*|[a-z?]:)\\/i,
    "has no folder",
    (value) => `Write "${value.split("\\").at(-1)}", or test the whole path`,
  ],
  [/^process\.(?:parent\.)?executable$/, /^[\w-]+\.exe$/i, "is a whole path", () => "Test the name instead"],
  [
    /^process\.(?:parent\.)?executable$|^(?:file|dll)\.path$/,
    /^%\w+%\\/,
    "has no variables",
    () => "Write the folder out, with ? for its drive",
  ],
  [/^registry\.path$/, /^HK\w+:/i, "has no colon, unlike a path in PowerShell", () => "Take the colon out"],
];

function* misshapenValues(
  { texts, operator, ignoresCase }: ValueTest,
  field: string,
  rule: LintedRule,
): Generator<Problem> {
  const isAddress = ecsSchema().get(field)?.type === "ip" && !rule.options.fields;
  const isLowerCase = !ignoresCase && /^network\.(?:transport|protocol|type)$/.test(field);
  const shapes = wrongShapes.filter(([fields]) => fields.test(field));
  for (const text of texts) {
    const { value } = text;
    const [, , what, fix] = shapes.find(([, form]) => form.test(value)) ?? [];
    const lowered = value.toLowerCase();
    if (what) {
      yield new Problem("misshapen-value", text, field, what, fix!(value));
    } else if (isLowerCase && !texts.some((other) => other.value === lowered)) {
      yield new Problem("misshapen-value", text, field, "is in lower case", `Write "${lowered}"`);
    } else if (isAddress && value.includes("/") && parseBlock(value)) {
      const help = `With no schema, ${operator} compares text. Write cidrMatch(${field}, "${value}")`;
      yield new Problem("misshapen-value", text, field, "holds one address, not a block", help);
    }
  }
}

export function* impossibleValues(rule: LintedRule): Generator<Problem> {
  const isOwnKind = eventQueriesOf(rule.query).every(({ category }) => category !== null && !isEcsCategory(category));
  for (const test of rule.tests) {
    const field = test.field?.replace(/\.(?:keyword|text|caseless)$/, "");
    if (field === undefined || test.kind === "regex" || test.kind === "part") continue;
    const ofField = { ...test, ignoresCase: test.ignoresCase || test.field!.endsWith(".caseless") };
    yield* unlistedValues(ofField, field, isOwnKind);
    yield* misshapenValues(ofField, field, rule);
  }
}
