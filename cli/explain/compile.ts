import { check, type CheckOptions, emptyNotes, eventFieldsOf } from "../../compiler/check/index.ts";
import type { RuleSource } from "../../compiler/index.ts";
import type { CheckedRule, CheckedRules } from "../../compiler/ir/index.ts";
import { withTuning } from "../../compiler/kibana/index.ts";
import { eventQueriesOf, parse } from "../../compiler/parse/index.ts";
import { type Clause, plan } from "../../compiler/plan/index.ts";
import type { GeneratedModule } from "../../runtime/types.ts";
import { loadChecked } from "../compile.ts";
import { fieldsIn, nameOfField, type OutlineNode, outlineOf } from "./outline.ts";

export interface ExplainedRule {
  rule: CheckedRule;
  /** By stage. */
  outlines: OutlineNode[][];
  /** Has the rule without its pipes, its program, and for each stage a probe of its outline and then one of its keys. */
  module: GeneratedModule;
}

/** Takes a rule that has no errors. */
export async function explainRule(source: RuleSource, settings: CheckOptions): Promise<ExplainedRule> {
  const query = parse(source.query, settings.dialect);
  const notes = emptyNotes();
  const rule = withTuning(check(source, query, settings, [], notes), settings, []);
  const stages = eventQueriesOf(query).map((stage) => outlineOf(stage, query.text, notes.trace, rule.exclusions));
  const probes = stages.flatMap((stage, index) => [stage.probes, rule.stages[index].keys.map(({ value }) => value)]);
  // A pipe that passes everything gives even a single-event rule a machine, whose events can then be watched.
  const pipes = rule.info.kind === "event" ? [{ kind: "head" as const, count: Infinity }] : [];
  const module = await loadChecked({ rules: [{ ...rule, pipes }], fields: eventFieldsOf(settings) }, { probes });
  return { rule, outlines: stages.map(({ nodes }) => nodes), module };
}

/** A clause as the fields it looks at, each with what it looks for. */
export type ClauseOutline = {
  field: string;
  isAnyValue: boolean;
  wholes: string[];
  parts: string[];
  endings: string[];
}[];

export interface RuleOutline {
  fields: string[];
  /** By stage. */
  index: { routes: ClauseOutline; clauses: ClauseOutline[] }[];
}

/** What one of the rules reads, and how the index of their pack finds it. */
export function outlineRule(checked: CheckedRules, chosen: number): RuleOutline {
  const { rules, fields, units, index } = plan(checked, { index: true });
  const { stages, pipes, lineage } = rules[chosen];
  const expressions = [
    ...[...stages, ...(lineage?.relatives ?? [])].map(({ condition }) => condition),
    ...stages.flatMap(({ keys }) => keys.map(({ value }) => value)),
    ...(lineage?.facts ?? []),
    ...pipes.flatMap((pipe) => {
      if ("values" in pipe) return pipe.values;
      return "condition" in pipe ? [pipe.condition] : [];
    }),
  ];
  const names = fieldsIn(expressions).flatMap((field) =>
    field.root.kind === "result" ? [] : [nameOfField({ ...field, root: { kind: "event" } })],
  );
  const outline = (clause: Clause): ClauseOutline =>
    clause.map((term) => ({ ...term, field: nameOfField(term.field) }));
  const indexed = index!.units.filter((_, unit) => units[unit].rule === chosen && units[unit].stage < stages.length);
  return {
    fields: [
      ...new Set([...names, ...(rules[chosen].info.kind === "sequence" ? [nameOfField(fields.timestamp)] : [])]),
    ].sort(),
    index: indexed.map(({ routes, clauses }) => ({ routes: outline(routes), clauses: clauses.map(outline) })),
  };
}
