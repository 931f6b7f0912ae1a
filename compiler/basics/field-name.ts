import { limits } from "./limits.ts";

/** Why a value cannot be the name of a field in an option; undefined if it can. */
export function checkFieldName(value: unknown): string | undefined {
  return typeof value === "string" && value !== "" && value.split(".").length <= limits.pathLength
    ? undefined
    : "expected a field name";
}
