import type { Mapped } from "./rules-first.ts";

/** Terser saves a few hundred bytes of the runtime. For a large module that is nothing, and would take many seconds. */
const largestModuleToShrink = 50_000;

/** Takes what esbuild has minified. */
export async function minifyFurther(bundled: Mapped, isEsm: boolean): Promise<Mapped> {
  if (bundled.code.length > largestModuleToShrink) return bundled;
  const { minify } = await import("terser");
  const { code, map } = await minify(bundled.code, {
    ecma: 2020,
    module: isEsm,
    // A function that is written out where it is called would be made anew for each event.
    compress: { passes: 2, reduce_funcs: false, unsafe_arrows: true },
    format: { ascii_only: true },
    sourceMap: bundled.map !== undefined && { content: bundled.map, includeSources: true },
  });
  return { code: `${code}\n`, map: map as string | undefined };
}
