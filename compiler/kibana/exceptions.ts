// An item of an exception list, as the condition under which it removes an event.
import { isRecord, type JsonRecord } from "../basics/record.ts";
import { checkComparison } from "../check/operands/comparison.ts";
import type { Environment } from "../check/operands/environment.ts";
import { logical, not } from "../ir/build.ts";
import type { Expression, Field } from "../ir/expression.ts";
import { lowerFilter } from "../query-dsl/query-dsl.ts";
import { fieldOperand, literalOperand, objectWith, operandOf, refusal } from "../query-dsl/request-values.ts";

const anyOf = (queries: unknown[]): unknown => ({ bool: { should: queries, minimum_should_match: 1 } });

export function labelOfItem(item: unknown, list: string, index: number): string {
  const { name, item_id: id } = isRecord(item) ? item : ({} as JsonRecord);
  const [label] = [name, id].filter((text) => typeof text === "string" && text !== "");
  return `exception ${label === undefined ? index + 1 : `"${label}"`} of the list ${list}`;
}

function listIn(holder: JsonRecord, key: string): unknown[] {
  const list = holder[key];
  if (Array.isArray(list) && list.length > 0) return list;
  throw refusal(key, "must be a list that is not empty");
}

function queryOfEntry(entry: JsonRecord, field: string): unknown {
  const { type, value } = entry;
  if (type === "match") return { match_phrase: { [field]: value } };
  if (type === "match_any") return anyOf(listIn(entry, "value").map((each) => ({ match_phrase: { [field]: each } })));
  if (type === "exists") return { exists: { field } };
  if (type === "wildcard") return { wildcard: { [field]: value } };
  if (type === "list")
    throw refusal(
      "entry",
      `needs the value list [${isRecord(entry.list) ? entry.list.id : ""}], which no export holds`,
    );
  throw refusal("entry", `does not support the type [${type}]`);
}

/** All its entries must hold in one and the same object. */
function lowerNested(environment: Environment, entry: JsonRecord, name: string): Expression {
  const array = fieldOperand(environment, name, "nested").value as Field;
  const variable = environment.rule.variables++;
  const depth = name.split(".").length;
  const resolveField: Environment["settings"]["resolveField"] = (_, { path }) => ({
    ...(fieldOperand(environment, path.join("."), "nested").value as Field),
    root: { kind: "item", index: variable },
    path: path.slice(depth),
  });
  const inner = { ...environment, settings: { ...environment.settings, resolveField } };
  const conditions = listIn(entry, "entries").map((child) => lowerEntry(inner, child, `${name}.`));
  return { kind: "search", type: "boolean", array, variable, condition: logical("and", conditions) };
}

function lowerEntry(environment: Environment, given: unknown, prefix = ""): Expression {
  const entry = objectWith(given, "entry");
  const { field, operator = "included", type } = entry;
  if (typeof field !== "string") throw refusal("entry", "needs a [field]");
  if (operator !== "included" && operator !== "excluded")
    throw refusal("entry", `does not know the operator [${operator}]`);
  const isNested = type === "nested" && prefix === "";
  const condition = isNested
    ? lowerNested(environment, entry, field)
    : lowerFilter(environment, queryOfEntry(entry, prefix + field));
  return operator === "excluded" ? not(condition) : condition;
}

export function lowerItem(environment: Environment, given: unknown): Expression {
  const item = objectWith(given, "item");
  const conditions = listIn(item, "entries").map((entry) => lowerEntry(environment, entry));
  const systems = [item.os_types ?? []]
    .flat()
    .flatMap((system) => [
      { match_phrase: { "host.os.type": system } },
      { match_phrase: { "host.os.name.caseless": system } },
    ]);
  if (systems.length > 0) conditions.push(lowerFilter(environment, anyOf(systems)));
  if (item.expire_time === undefined || item.expire_time === null) return logical("and", conditions);
  // By the detector's clock, so that a module which was built long ago still lets its exceptions expire.
  const expiry = item.expire_time instanceof Date ? item.expire_time.toISOString() : item.expire_time;
  const now = operandOf(environment, { kind: "now", type: "date" });
  return logical("and", [
    ...conditions,
    checkComparison("<=", now, literalOperand(environment, expiry, "expire_time")),
  ]);
}
