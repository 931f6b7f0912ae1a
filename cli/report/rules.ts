import type { Dialect } from "../../compiler/basics/index.ts";
import { visible } from "../../compiler/diagnostics/index.ts";
import { type CheckedRule, stagesOfMatch } from "../../compiler/ir/index.ts";
import { eventQueriesOf, parse } from "../../compiler/parse/index.ts";
import type { ReportRule, ReportStage } from "../../report/data.ts";
import type { Rule } from "../../runtime/types.ts";
import type { LoadedRules } from "../built-module.ts";
import { fieldsIn } from "../explain/outline.ts";
import { rankOf } from "../findings/finding.ts";
import type { FiredRule } from "../findings/overview.ts";

const visibleLines = (text: string): string =>
  text.trim().replaceAll("\t", "  ").split(/\r?\n/).map(visible).join("\n");

function stagesOf(rule: CheckedRule, dialect: Dialect): ReportStage[] {
  const { query } = rule.source;
  const written = eventQueriesOf(parse(query, dialect));
  return stagesOfMatch(rule).map((stage) => {
    const { condition, keys } = rule.stages[stage];
    const read = fieldsIn([condition, ...keys.map(({ value }) => value)]).filter(({ root }) => root.kind === "event");
    const names = read.map(({ path }) =>
      visible(
        path
          .filter((step) => typeof step === "string")
          .join(".")
          .replace(/\.(?:keyword|text|caseless)$/, ""),
      ),
    );
    return { eql: visibleLines(query.slice(written[stage].start, written[stage].end)), fields: [...new Set(names)] };
  });
}

export function reportRule(rule: Rule, { matches, hosts }: FiredRule, { sources }: LoadedRules): ReportRule {
  const checked = sources?.rules.find(({ info }) => info.id === rule.id);
  return {
    id: visible(rule.id),
    name: visible(rule.name),
    kind: rule.kind,
    rank: rankOf(rule.severity),
    techniques: rule.techniques?.map(visible) ?? [],
    eql: checked && visibleLines(checked.source.query),
    stages: checked ? stagesOf(checked, sources!.settings.dialect) : [],
    matches,
    hosts,
  };
}
