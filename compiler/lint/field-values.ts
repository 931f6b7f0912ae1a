// Values that a field of ECS never has.
import { isLike } from "../../runtime/text/wildcard.ts";
import { parseBlock } from "../../runtime/values/address.ts";
import { Problem } from "../diagnostics/problem.ts";
import { ecsSchema, ecsValuesOf } from "../schema/ecs.ts";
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

function* unlistedValues(test: ValueTest, field: string): Generator<Problem> {
  const allowed = ecsValuesOf(field);
  if (!allowed) return;
  const strays = test.texts.filter((text) => !isAmong(allowed, text, test));
  // Beside a value that ECS has, another is most often for an older shipper.
  const isLenient = openLists.test(field) || strays.length < test.texts.length;
  for (const stray of strays) {
    const written = stray.value.replaceAll("*", "");
    const meant =
      allowed.find((known) => isSlipOf(written, known)) ?? allowed.find((known) => isFormOf(written, known));
    const isListedToo = test.texts.some(({ value }) => value === meant);
    if (isListedToo || (isLenient && !meant)) continue;
    const help = meant ? `Did you mean "${meant}"?` : `Its values are ${allowed.join(", ")}`;
    yield new Problem("unknown-value", stray, field, stray.value, help);
  }
}

function* misshapenValues({ texts, operator }: ValueTest, field: string, rule: LintedRule): Generator<Problem> {
  const isAddress = ecsSchema().get(field)?.type === "ip" && !rule.options.fields;
  for (const text of texts) {
    const { value } = text;
    if (/^(?:file|url)\.extension$/.test(field) && /^\*?\.\w+$/.test(value)) {
      yield new Problem("misshapen-value", text, field, "has no dot", `Write "${value.replace(/^\*?\./, "")}"`);
    } else if (/^(?:process|process\.parent|dll)\.name$/.test(field) && /^(?:\*|[a-z?]:)\\/i.test(value)) {
      const help = `Write "${value.split("\\").at(-1)}", or test the whole path`;
      yield new Problem("misshapen-value", text, field, "has no folder", help);
    } else if (isAddress && value.includes("/") && parseBlock(value)) {
      const help = `With no schema, ${operator} compares text. Write cidrMatch(${field}, "${value}")`;
      yield new Problem("misshapen-value", text, field, "holds one address, not a block", help);
    }
  }
}

export function* impossibleValues(rule: LintedRule): Generator<Problem> {
  for (const test of rule.tests) {
    const field = test.field?.replace(/\.(?:keyword|text|caseless)$/, "");
    if (field === undefined || test.kind === "regex" || test.kind === "part") continue;
    const ofField = { ...test, ignoresCase: test.ignoresCase || test.field!.endsWith(".caseless") };
    yield* unlistedValues(ofField, field);
    yield* misshapenValues(ofField, field, rule);
  }
}
