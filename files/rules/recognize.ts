// Tells rule files from the event files among which they lie.
import { closeSync, openSync, readSync } from "node:fs";
import { decodeText } from "../text/decode.ts";
import { looksLikeRuleExport } from "./kibana.ts";

export const isJsonName = (file: string): boolean => /\.(?:nd)?json$/i.test(file);
export const isRuleName = (file: string): boolean => /\.(?:eql|toml)$/i.test(file);

/** Event files may be too large to read for nothing. */
export function startOfFile(file: string): string {
  const start = Buffer.allocUnsafe(1024 * 1024);
  const descriptor = openSync(file, "r");
  try {
    return decodeText(start.subarray(0, readSync(descriptor, start)));
  } finally {
    closeSync(descriptor);
  }
}

/** For a file among rules, where it has the benefit of the doubt. */
export function mayHoldRules(file: string): boolean {
  return isJsonName(file) ? looksLikeRuleExport(startOfFile(file)) : isRuleName(file);
}

/** For a file that may as well hold events or settings. A firewall's event, too, can have a `rule_id` and a `type`. */
export function surelyHoldsRules(file: string): boolean {
  if (/\.toml$/i.test(file)) return /^\s*\[+\s*(?:rule|analytic)\s*[\].]/m.test(startOfFile(file));
  if (!isJsonName(file)) return isRuleName(file);
  const start = startOfFile(file);
  return (
    looksLikeRuleExport(start) &&
    /"(?:language|type)"\s*:\s*"(?:eql|esql|kuery|lucene|machine_learning)"|"exported_rules_count"/.test(start) &&
    !/"@timestamp"\s*:/.test(start)
  );
}
