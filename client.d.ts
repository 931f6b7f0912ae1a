// Types for importing rule files through eqlc/plugin. Add "eqlc/client" to `types` in tsconfig.json.
declare module "*.eql" {
  import type { Detector, DetectorOptions, Rule } from "eqlc/runtime";

  export const rules: readonly Rule[];
  export function createDetector<E = unknown>(options: DetectorOptions<E>): Detector<E>;
  /** Exists only if the rule keeps no state. */
  export function matches(event: unknown): boolean;
}

// A folder as one pack: import * as pack from "eqlc:./rules".
declare module "eqlc:*" {
  export * from "*.eql";
}
