import { setFlagsFromString } from "node:v8";

/** That of Node 20. Later ones have another tier of compiler, and print an error for the first of the flags. */
const measuredVersion = "11.3.";

/**
 * Each thread compiles a pack for itself, which takes over a quarter of the processor's time on the first gigabyte.
 * Optimising later, and inlining less, nearly halves that.
 */
export function tuneEngineForPack(): void {
  if (!process.versions.v8.startsWith(measuredVersion)) return;
  setFlagsFromString("--interrupt-budget=250000");
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=300");
}
