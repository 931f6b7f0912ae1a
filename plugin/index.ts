import { createUnplugin, type UnpluginInstance } from "unplugin";
import { checkRules, parseRules, warningsOrThrow } from "../compiler/analyze/index.ts";
import { linkToRuntime } from "../compiler/bundle/index.ts";
import { printable } from "../compiler/diagnostics/index.ts";
import { generate } from "../compiler/generate/index.ts";
import { CompileError, type CompileOptions, type Diagnostic } from "../compiler/index.ts";
import { resolveOptions } from "../compiler/options/index.ts";
import { plan } from "../compiler/plan/index.ts";
import { collectRules } from "../files/index.ts";

/** The bundler decides the format, and whether to minify. */
export interface PluginOptions extends Omit<CompileOptions, "format" | "minify" | "sourcemap" | "skipInvalid"> {
  /** The files to compile. Default `/\.eql$/`. */
  include?: RegExp;
}

function messageOf({ message, help, file, line, column }: Diagnostic): {
  message: string;
  loc: { file: string; line: number; column: number };
} {
  // Bundlers count columns from 0.
  return { message: printable(help ? `${message}. ${help}` : message), loc: { file, line, column: column - 1 } };
}

/** Makes `import * as rule from "./rule.eql"` work: use `eqlc.esbuild()`, `eqlc.vite()` or `eqlc.rollup()`. */
const eqlc: UnpluginInstance<PluginOptions | undefined, false> = createUnplugin<PluginOptions | undefined, false>(
  ({ include = /\.eql$/, ...options } = {}) => ({
    name: "eqlc",
    load: {
      filter: { id: include },
      async handler(file) {
        this.addWatchFile(file);
        const { sources, diagnostics } = collectRules([file]);
        try {
          const { checking } = resolveOptions(options);
          const checked = checkRules(parseRules(sources, checking.dialect, diagnostics), checking);
          for (const warning of warningsOrThrow(checked)) this.warn(messageOf(warning));
          const { code, map } = await linkToRuntime(generate(plan(checked)));
          return { code, map: JSON.parse(map!) };
        } catch (error) {
          if (!(error instanceof CompileError)) throw error;
          for (const diagnostic of error.diagnostics)
            this[diagnostic.severity === "error" ? "error" : "warn"](messageOf(diagnostic));
          // Under esbuild `error` returns, and is heard only if some code comes back.
          return "export {};";
        }
      },
    },
  }),
);

export default eqlc;
