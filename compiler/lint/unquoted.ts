// Text without its quotes is the name of a field, which no event has.
import { Problem } from "../diagnostics/problem.ts";
import type * as ast from "../parse/ast.ts";
import { descendants } from "../parse/walk.ts";
import { ecsSchema } from "../schema/ecs.ts";
import type { LintedRule, ValueTest } from "./linted-rule.ts";

const endingOfName =
  /\.(?:exe|dll|sys|com|bat|cmd|ps1|psm1|vbs|vbe|js|jse|wsf|hta|msi|scr|cpl|lnk|sh|py|pl|rb|php|jar|app|so|dylib|plist|txt|log|tmp|dat|ini|xml|json|ya?ml|conf|cfg|zip|rar|docx?|xlsx?|pdf|net|org|io|gov|edu|local)$/i;
/** These hold names such as aws.cloudtrail, and are not compared with other fields. */
const holdsDottedNames = /^(?:event\.(?:action|dataset|module|provider|type|category)|data_stream\.\w+)$/;

const isEcsValue = (name: string): boolean => (ecsSchema().get(name)?.type ?? "object") !== "object";

function isText(name: string, { field }: ValueTest, subjects: Set<string | undefined>, rule: LintedRule): boolean {
  if (isEcsValue(name) || subjects.has(name) || rule.options.fields?.has(name)) return false;
  if (endingOfName.test(name) || holdsDottedNames.test(field ?? "")) return true;
  // Where the other side is named with dots, a bare word is hardly a field.
  return (
    !name.includes(".") &&
    (field === undefined ? [...subjects].some((other) => other?.includes(".")) : field.includes("."))
  );
}

/** As in `== svc-host.exe`, which is read as a subtraction. */
function isRunTogether(node: ast.Expression, { query, fieldNames }: LintedRule): boolean {
  if (node.kind !== "arithmetic" || !/^[\w.]+(?:[-/][\w.]+)+$/.test(query.text.slice(node.start, node.end)))
    return false;
  const names = descendants([node]).flatMap((part) => fieldNames.get(part) ?? []);
  return names.length > 0 && !names.some(isEcsValue);
}

export function* unquotedTexts(rule: LintedRule): Generator<Problem> {
  const { tests, fieldNames, query } = rule;
  const values = new Set(tests.flatMap((test) => test.values));
  const subjects = new Set([...fieldNames].flatMap(([node, name]) => (values.has(node) ? [] : [name])));
  for (const test of tests) {
    const holdsText = ecsSchema().get(test.field ?? "")?.type === "keyword";
    for (const value of test.values) {
      const name = value.kind === "field" && !value.isOptional ? fieldNames.get(value) : undefined;
      const isSlip = name === undefined ? holdsText && isRunTogether(value, rule) : isText(name, test, subjects, rule);
      if (isSlip) yield new Problem("unquoted-text", value, query.text.slice(value.start, value.end));
    }
  }
}
