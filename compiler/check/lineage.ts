import { limits } from "../basics/limits.ts";
import { checkLimit, Problem } from "../diagnostics/problem.ts";
import { call, constant, logical } from "../ir/build.ts";
import type { Expression } from "../ir/expression.ts";
import type { Lineage, Relative } from "../ir/rule.ts";
import type * as ast from "../parse/ast.ts";
import { categoryTest, checkEventQuery } from "./event-query.ts";
import { type Environment, isEndgame, withPlacesOutOfReach } from "./operands/environment.ts";
import { configuredField } from "./operands/fields.ts";

export function checkRelated(environment: Environment, node: ast.Related): Expression {
  const { withoutLineage, rule } = environment;
  if (withoutLineage) throw new Problem("not-allowed-here", node, `${node.relation} of`, withoutLineage);
  // The query is about another event at another time, to which this rule's stages and items mean nothing.
  const condition = checkEventQuery(withPlacesOutOfReach(environment), node.query);
  checkLimit(rule.relatives.push({ relation: node.relation, condition }), limits.stages, "lineage queries", node);
  return { kind: "related", type: "boolean", index: rule.relatives.length - 1 };
}

export function lineageOf(environment: Environment, relatives: Relative[]): Lineage | undefined {
  if (relatives.length === 0) return undefined;
  const { settings } = environment;
  const field = (name: string): Expression => configuredField(settings, name);
  const host = settings.implicitJoinKeyField ? field(settings.implicitJoinKeyField) : constant(null);
  if (isEndgame(environment)) {
    return {
      by: "pid",
      relatives,
      facts: [host, ...["pid", "ppid", "subtype", "process_name"].map(field)],
      teaches: categoryTest(environment, "process"),
    };
  }
  const ids = ["process.entity_id", "process.parent.entity_id"].map(field);
  const teaches = logical("and", ids.map((id) => call("isPresent", "boolean", [id])).reverse());
  return { by: "entity", relatives, facts: [host, ...ids], teaches };
}
