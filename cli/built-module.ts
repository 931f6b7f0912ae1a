import type { GeneratedModule } from "../runtime/types.ts";

/** Modules outlive the eqlc that built them, and the first had no `elapse`. */
export const hasElapse = (module: GeneratedModule): boolean => "elapse" in module.createDetector({ onMatch() {} });
