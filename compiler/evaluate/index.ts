import { compileFunction } from "node:vm";
import type { GeneratedModule } from "../../runtime/types.ts";

/** Runs a module of the `cjs` format. Unlike an imported one, it is freed once nothing refers to it. */
export function evaluate(code: string): GeneratedModule {
  const module = { exports: {} };
  compileFunction(code, ["module", "exports"], { filename: "eqlc-rules.js" })(module, module.exports);
  return { ...module.exports } as GeneratedModule;
}
