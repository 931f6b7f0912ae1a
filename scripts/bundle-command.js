// Joins the command's modules into a few files, since Node takes about a millisecond to load each of several hundred.
import { readFileSync } from "node:fs";
import { relative } from "node:path";
import { build } from "esbuild";

/** Every bundle lies in dist/cli, and a module must still find the files that stand beside its own. */
const ownUrl = {
  name: "own-url",
  setup(bundler) {
    bundler.onLoad({ filter: /\.js$/ }, ({ path }) => {
      const url = `new URL(${JSON.stringify(relative("dist/cli", path).replaceAll("\\", "/"))}, import.meta.url).href`;
      return { contents: readFileSync(path, "utf8").replaceAll("import.meta.url", url) };
    });
  },
};

function bundle(name, path) {
  return build({
    entryPoints: { [name]: path },
    outdir: "dist/cli",
    allowOverwrite: true,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    packages: "external",
    chunkNames: `${name}-[hash]`,
    plugins: [ownUrl],
    logLevel: "error",
  });
}

export async function bundleCommand() {
  await bundle("sift-thread", "dist/cli/sift/thread.js");
  await bundle("main", "dist/cli/main.js");
}
