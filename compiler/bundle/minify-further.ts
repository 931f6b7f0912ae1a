import type { Program } from "estree";
import type { MinifyOptions } from "terser";
import type { Mapped } from "./rules-first.ts";

/** These steps save a few hundred bytes of the runtime. For a large module that is nothing, and takes many seconds. */
const largestModuleToShrink = 50_000;

/** Takes what esbuild has minified, and the names of the members that only the module itself can read or set. */
export async function minifyFurther(bundled: Mapped, isEsm: boolean, privateNames: Set<string>): Promise<Mapped> {
  if (bundled.code.length > largestModuleToShrink) return bundled;
  const [{ minify }, { parse }, { pruneMembers }] = await Promise.all([
    import("terser"),
    import("acorn"),
    import("./prune-members.ts"),
  ]);
  const program = parse(bundled.code, { ecmaVersion: 2020, sourceType: isEsm ? "module" : "script", locations: true });
  pruneMembers(program as Program, privateNames);
  // Terser's types leave out that it reads ESTree, which its README describes.
  const { code, map } = await minify(program as never, {
    parse: { spidermonkey: true } as MinifyOptions["parse"],
    ecma: 2020,
    module: isEsm,
    compress: {
      passes: 2,
      // A function that is written out where it is called would be made anew for each event.
      reduce_funcs: false,
      // Nothing is read for the sake of its getter, so a read that pruning has left unused can go.
      pure_getters: true,
      unsafe_arrows: true,
    },
    format: { ascii_only: true },
    sourceMap: bundled.map !== undefined && { content: bundled.map, includeSources: true },
  });
  return { code: `${code}\n`, map: map as string | undefined };
}
