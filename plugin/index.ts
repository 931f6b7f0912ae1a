import { dirname, resolve } from "node:path";
import type { Message, PluginBuild } from "esbuild";
import { createUnplugin, type UnpluginInstance } from "unplugin";
import type { ViteDevServer } from "vite";
import { inlineMapComment } from "../compiler/bundle/index.ts";
import { isError, printable, sentencesOf } from "../compiler/diagnostics/index.ts";
import type { Diagnostic } from "../compiler/index.ts";
import { compilePath, type RuleOptions } from "./compile.ts";
import { folderImport, folderOfPack, idOfImport, isWithin, packId, watchedFor } from "./folders.ts";

export interface PluginOptions extends RuleOptions {
  /** The files to compile. Default `/\.eql$/`. */
  include?: RegExp;
}

function messageOf(diagnostic: Diagnostic): { message: string; loc: { file: string; line: number; column: number } } {
  const { file, line, column } = diagnostic;
  // Bundlers count columns from 0.
  return { message: printable(sentencesOf(diagnostic)), loc: { file, line, column: column - 1 } };
}

const listFilesOf = ({ exceptions = [] }: RuleOptions): string[] =>
  exceptions.flatMap((path) => watchedFor(resolve(path)).files);

/** unplugin has no way to make esbuild watch a folder, so esbuild loads packs through its own interface. */
function loadPacksInEsbuild(build: PluginBuild, options: RuleOptions): void {
  const asMessage = (diagnostic: Diagnostic): Partial<Message> => {
    const { message, loc } = messageOf(diagnostic);
    return { text: message, location: { ...loc, lineText: diagnostic.lineText } as Message["location"] };
  };
  build.onResolve({ filter: folderImport }, ({ path, resolveDir }) => ({ path: idOfImport(path, resolveDir) }));
  build.onLoad({ filter: packId }, async ({ path: id }) => {
    const { files, folders } = watchedFor(folderOfPack(id));
    const { code, map, diagnostics } = await compilePath(folderOfPack(id), options);
    return {
      contents: map ? `${code}\n${inlineMapComment(map)}` : code,
      errors: diagnostics.filter(isError).map(asMessage),
      warnings: diagnostics.filter((diagnostic) => !isError(diagnostic)).map(asMessage),
      watchFiles: [...files, ...listFilesOf(options)],
      watchDirs: folders,
    };
  });
}

/** Vite's server follows only the files that a module had when it was loaded. */
function followFolders(server: ViteDevServer): void {
  function reloadPacksOf(file: string): void {
    for (const [id, module] of server.moduleGraph.idToModuleMap) {
      if (packId.test(id) && isWithin(folderOfPack(id), file)) void server.reloadModule(module);
    }
  }
  server.watcher.on("add", reloadPacksOf).on("unlink", reloadPacksOf).on("change", reloadPacksOf);
}

/** Makes `import * as rule from "./rule.eql"` work: use `eqlc.esbuild()`, `eqlc.vite()` or `eqlc.rollup()`. */
const eqlc: UnpluginInstance<PluginOptions | undefined, false> = createUnplugin<PluginOptions | undefined, false>(
  ({ include = /\.eql$/, ...options } = {}, { framework }) => {
    const isEsbuild = framework === "esbuild";
    let server: ViteDevServer | undefined;
    return {
      name: "eqlc",
      ...(!isEsbuild && {
        resolveId: {
          filter: { id: folderImport },
          handler: (source, importer) => idOfImport(source, importer ? dirname(importer) : "."),
        },
      }),
      load: {
        filter: { id: isEsbuild ? include : [include, packId] },
        async handler(id) {
          const path = packId.test(id) ? folderOfPack(id) : id;
          // Vite's server takes each watched path for an import, which a folder cannot be.
          if (server && path !== id) server.watcher.add(path);
          else this.addWatchFile(path);
          for (const file of listFilesOf(options)) this.addWatchFile(file);
          const { code, map, diagnostics } = await compilePath(path, options);
          // The first error ends the hook, so the warnings come before it.
          for (const diagnostic of diagnostics) if (!isError(diagnostic)) this.warn(messageOf(diagnostic));
          for (const diagnostic of diagnostics.filter(isError)) this.error(messageOf(diagnostic));
          return { code, map: map && JSON.parse(map) };
        },
      },
      esbuild: { setup: (build) => loadPacksInEsbuild(build, options) },
      vite: {
        configureServer(started) {
          server = started;
          followFolders(started);
        },
      },
    };
  },
);

export default eqlc;
