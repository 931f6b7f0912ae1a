import { pathToFileURL } from "node:url";
import type { CheckOptions } from "../compiler/check/index.ts";
import type { CheckedRule } from "../compiler/ir/index.ts";
import { evaluate } from "../compiler/evaluate/index.ts";
import { descriptionOf } from "../runtime/search/order.ts";
import type { GeneratedModule } from "../runtime/types.ts";

/** How a thread gets a module: by its absolute path, or from its code in the cjs format. */
export type ModuleOrigin = { path: string } | { code: string };

export interface LoadedRules {
  module: GeneratedModule;
  origin: ModuleOrigin;
  /** Unless the module was built beforehand. */
  sources?: { rules: CheckedRule[]; settings: CheckOptions; leftOut: number };
}

export async function moduleFrom(origin: ModuleOrigin): Promise<GeneratedModule> {
  if ("code" in origin) return evaluate(origin.code);
  const imported = await import(pathToFileURL(origin.path).href);
  return imported.createDetector ? imported : imported.default;
}

/** Modules outlive the eqlc that built them, and the first had no `elapse`. */
export const hasElapse = (module: GeneratedModule): boolean => "elapse" in module.createDetector({ onMatch() {} });

/** Their ids. */
export function rulesWithState(module: GeneratedModule): Set<string> {
  const { remembering = [] } = descriptionOf(module);
  return new Set(
    module.rules.filter(({ kind }, index) => kind !== "event" || remembering.includes(index)).map(({ id }) => id),
  );
}
