import { createHash } from "node:crypto";
import type { Problem } from "../diagnostics/problem.ts";
import type { CheckedRule } from "../ir/rule.ts";
import type { Settings } from "../options.ts";
import type { ParsedQuery } from "../parse/index.ts";
import type { RuleSource } from "../source.ts";
import { checkCorrelation, type Shape, stagesOf } from "./correlation.ts";
import type { Environment } from "./environment.ts";
import { checkEventQuery } from "./event-query.ts";
import { checkPipes } from "./pipes.ts";

/**
 * Made from what the user wrote rather than from the IR, so that it outlasts changes to the compiler.
 * Snapshots hold it: an option may be added only such that its default leaves the text as it is.
 */
function fingerprintOf({ canonicalText }: ParsedQuery, settings: Settings): string {
  const { categoryField, timestampField, tiebreakerField, implicitJoinKeyField } = settings;
  const text = JSON.stringify({ canonicalText, categoryField, timestampField, tiebreakerField, implicitJoinKeyField });
  return createHash("sha256").update(text).digest("base64url").slice(0, 12);
}

function keyNamesOf({ body, text }: ParsedQuery, { implicitJoinKeyField }: Settings): string[][] {
  if (body.kind === "event") return [];
  return stagesOf(body)
    .filter((stage) => stage !== body.until)
    .flatMap((stage) => {
      const written = [...body.keys, ...stage.keys].map(({ start, end }) => text.slice(start, end));
      return Array<string[]>(stage.runs?.count ?? 1).fill(
        implicitJoinKeyField ? [implicitJoinKeyField, ...written] : written,
      );
    });
}

/** The result is of use only if no error was added to `problems`. */
export function check(
  source: RuleSource,
  query: ParsedQuery,
  buildSettings: Settings,
  problems: Problem[],
): CheckedRule {
  const { id, name = id, severity, categoryField = buildSettings.categoryField } = source;
  const settings = { ...buildSettings, categoryField };
  const environment: Environment = { settings, problems, depth: 0 };
  const { body } = query;
  const shape: Shape =
    body.kind === "event"
      ? {
          stages: [{ condition: checkEventQuery(environment, body), keys: [] }],
          steps: [0],
          missing: [],
          maxspan: Infinity,
        }
      : checkCorrelation(environment, body);
  return {
    info: {
      id,
      name,
      kind: body.kind,
      keyNames: keyNamesOf(query, settings),
      ...(severity !== undefined && { severity }),
    },
    ...shape,
    pipes: checkPipes(environment, query.pipes),
    fingerprint: fingerprintOf(query, settings),
  };
}
