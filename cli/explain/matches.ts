// For `eqlc run --explain`: the tests that held for each event of a match. The emitted code answers, as everywhere.
import { check, type CheckOptions, emptyNotes, eventFieldsOf } from "../../compiler/check/index.ts";
import { type CheckedRule, type Expression, stagesOfMatch } from "../../compiler/ir/index.ts";
import { eventQueriesOf, parse } from "../../compiler/parse/index.ts";
import type { LineageReader } from "../../runtime/lineage/lineage.ts";
import { descriptionOf } from "../../runtime/search/order.ts";
import type { Match } from "../../runtime/types.ts";
import { detached } from "../../runtime/values/fields.ts";
import { attempt, turnTo } from "../../runtime/values/reader.ts";
import { loadChecked } from "../compile.ts";
import type { Finding, HeldTest } from "../findings/finding.ts";
import { type OutlineNode, outlineOf } from "./outline.ts";

type Explain = (match: Match) => HeldTest[][];

/** The probe was run twice, with every question of lineage answered yes and then no. */
function heldAmong(nodes: OutlineNode[], related: unknown[], unrelated: unknown[]): HeldTest[] {
  return nodes.flatMap(({ text, source, holds, fields, children }) => {
    if (!related[holds] && !unrelated[holds]) return [];
    if (children.length > 0 && text !== "not") return heldAmong(children, related, unrelated);
    const values = Object.fromEntries(fields.map(([name, place]) => [name, detached(related[place])]));
    return [
      {
        test: text === "not" ? source : text,
        values,
        ...(related[holds] !== unrelated[holds] && { needsLineage: true as const }),
      },
    ];
  });
}

async function compileExplainers(rules: CheckedRule[], settings: CheckOptions): Promise<Explain[]> {
  const probes: Expression[][] = [];
  const outlines = rules.map(({ source }) => {
    const query = parse(source.query, settings.dialect);
    const notes = emptyNotes();
    check(source, query, settings, [], notes);
    return eventQueriesOf(query).map((stage) => {
      const outline = outlineOf(stage, query.text, notes.trace);
      return { nodes: outline.nodes, probe: probes.push(outline.probes) - 1 };
    });
  });
  // A module must have a rule, but only its probes are used.
  const module = await loadChecked({ rules: rules.slice(0, 1), fields: eventFieldsOf(settings) }, { probes });
  const { program, probes: compiled } = descriptionOf(module);
  const reader = program!.createReader() as LineageReader;
  return rules.map((rule, index) => ({ events, keys }) => {
    const context = { events: events.filter((event) => event !== null), keys };
    const stages = stagesOfMatch(rule);
    return events.map((event, at) => {
      if (event === null) return [];
      const { nodes, probe } = outlines[index][stages[at]];
      const [related, unrelated] = [true, false].map((answer) => {
        turnTo(reader, event);
        reader.isRelated = () => answer;
        return attempt(compiled![probe], reader, context) ?? [];
      });
      return heldAmong(nodes, related, unrelated);
    });
  });
}

/** Gives a function that adds their explanations to findings. A rule is compiled for it when it first matches. */
export function createExplainer(rules: CheckedRule[], settings: CheckOptions): (findings: Finding[]) => Promise<void> {
  const explainers = new Map<string, Explain>();
  return async (findings) => {
    const wanted = new Set(findings.map(({ rule }) => rule.id).filter((id) => !explainers.has(id)));
    const fresh = wanted.size > 0 ? rules.filter(({ info }) => wanted.has(info.id)) : [];
    const compiled = fresh.length > 0 ? await compileExplainers(fresh, settings) : [];
    compiled.forEach((explain, index) => explainers.set(fresh[index].info.id, explain));
    for (const finding of findings) finding.explanation ??= explainers.get(finding.rule.id)!(finding.match);
  };
}
