import { createHash } from "node:crypto";
import type { Problem } from "../diagnostics/problem.ts";
import type { CheckedRule } from "../ir/rule.ts";
import type { ParsedQuery } from "../parse/index.ts";
import { expressionsOf, stagesOf } from "../parse/walk.ts";
import { lookUpField } from "../schema/schema.ts";
import type { RuleSource } from "../sources/index.ts";
import { checkCorrelation, type Shape } from "./correlation.ts";
import { withDefinitions } from "./definitions.ts";
import { checkEventQuery } from "./event-query.ts";
import { lineageOf } from "./lineage.ts";
import { type CheckOptions, type Environment, isEndgame, type Notes } from "./operands/environment.ts";
import { checkPipes } from "./pipes.ts";

/**
 * Made from what the user wrote rather than from the IR, so that it outlasts changes to the compiler.
 * Snapshots hold it: an option may be added only such that its default leaves the text as it is.
 */
function fingerprintOf(query: ParsedQuery, settings: CheckOptions): string {
  const { canonicalText } = query;
  // Only the fields that the rule names count, so that a mapping can grow.
  const schema =
    settings.fields &&
    expressionsOf(query).flatMap((node) => {
      const [field, path] = (node.kind === "field" && lookUpField(settings.fields!, node.path)) || [];
      return field ? [[path, field.type, field.nullValue]] : [];
    });
  const { categoryField, timestampField, tiebreakerField, implicitJoinKeyField } = settings;
  const dialect = settings.dialect === "elasticsearch" ? undefined : settings.dialect;
  const timeZone = settings.timeZone === "UTC" ? undefined : settings.timeZone;
  const text = JSON.stringify({
    canonicalText,
    categoryField,
    timestampField,
    tiebreakerField,
    implicitJoinKeyField,
    dialect,
    timeZone,
    schema,
  });
  return createHash("sha256").update(text).digest("base64url").slice(0, 12);
}

function keyNamesOf({ body, text }: ParsedQuery, { implicitJoinKeyField }: CheckOptions): string[][] {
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

export function createEnvironment(settings: CheckOptions, problems: Problem[], notes?: Notes): Environment {
  return {
    settings,
    rule: { ...notes, problems, relatives: [], expressions: 0, variables: 0 },
    depth: 0,
    names: new Map(),
    macros: new Map(),
  };
}

export const emptyNotes = (): Notes => ({ trace: new Map(), fieldNames: new Map() });

/** The result is of use only if no error was added to `problems`. */
export function check(
  source: RuleSource,
  query: ParsedQuery,
  buildSettings: CheckOptions,
  problems: Problem[],
  notes?: Notes,
): CheckedRule {
  const { id, name = id, severity, techniques = [], categoryField = buildSettings.categoryField } = source;
  const settings = { ...buildSettings, categoryField };
  const environment = withDefinitions(createEnvironment(settings, problems, notes), query.definitions);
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
      ...(techniques.length > 0 && { techniques: [...new Set(techniques)] }),
    },
    source,
    ...shape,
    pipes: checkPipes(
      environment,
      query.pipes,
      body.kind === "event"
        ? [true]
        : body.stages.flatMap(({ isMissing, runs }) => Array(runs?.count ?? 1).fill(!isMissing)),
    ),
    lineage: lineageOf(environment, environment.rule.relatives),
    variableCount: environment.rule.variables,
    ignoresCase: isEndgame(environment),
    isUntilFirst: isEndgame(environment),
    fingerprint: fingerprintOf(query, settings),
  };
}

export { eventFieldsOf } from "./event-fields.ts";
export type { CheckOptions, Notes, Trace } from "./operands/environment.ts";
