// Kibana's filters, as queries of the Query DSL.
import { isRecord, type JsonRecord } from "../basics/record.ts";
import { objectWith, refusal } from "../query-dsl/request-values.ts";

const everything = { match_all: {} };
const maxDepth = 32;

const metaOf = (filter: unknown): JsonRecord => (isRecord(filter) && isRecord(filter.meta) ? filter.meta : {});

export const isDisabled = (filter: unknown): boolean => metaOf(filter).disabled === true;

export function labelOfFilter(filter: unknown, index: number): string {
  const { alias, key } = metaOf(filter);
  if (typeof alias === "string" && alias !== "") return `filter "${alias}"`;
  return typeof key === "string" ? `filter ${index + 1}, on ${key}` : `filter ${index + 1}`;
}

/** Older versions wrote a phrase as a match with a type. */
function withPhraseMigrated(query: JsonRecord): JsonRecord {
  const [[field, match] = []] = isRecord(query.match) ? Object.entries(query.match) : [];
  if (!isRecord(match) || match.type !== "phrase") return query;
  return { match_phrase: { [field!]: Object.fromEntries(Object.entries(match).filter(([key]) => key !== "type")) } };
}

function combined({ relation, params }: JsonRecord, depth: number): unknown {
  if (!Array.isArray(params) || (relation !== "AND" && relation !== "OR") || depth > maxDepth)
    throw refusal("combined", "needs a [relation] of AND or OR, and filters in [params]");
  // As in Kibana, a disabled part matches everything, also in an OR.
  const parts = params.map((part) => (isDisabled(part) ? everything : queryOfFilter(part, depth + 1)));
  return {
    bool:
      relation === "AND" ? { filter: parts } : { should: parts, ...(parts.length > 0 && { minimum_should_match: 1 }) },
  };
}

function ownQuery(filter: JsonRecord): JsonRecord {
  const keys = Object.entries(filter).filter(([key]) => key !== "meta" && key !== "$state");
  return withPhraseMigrated(objectWith(filter.query ?? Object.fromEntries(keys), "query"));
}

export function queryOfFilter(filter: unknown, depth = 0): unknown {
  const meta = metaOf(filter);
  const query = meta.type === "combined" ? combined(meta, depth) : ownQuery(objectWith(filter, "filter"));
  return meta.negate === true ? { bool: { must_not: [query] } } : query;
}
