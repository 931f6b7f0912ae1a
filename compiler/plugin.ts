import { createUnplugin, type UnpluginInstance } from "unplugin";
import { compileWith } from "./compile.ts";
import { CompileError, type Diagnostic } from "./diagnostics/diagnostic.ts";
import { printable } from "./diagnostics/format.ts";
import type { CompileOptions } from "./options.ts";
import { collectRules } from "./rule-files/index.ts";

/** The bundler decides the format, and whether to minify. */
export interface PluginOptions extends Omit<CompileOptions, "format" | "minify" | "skipInvalid"> {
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
          const { code, warnings } = await compileWith(sources, options, { output: "linked" }, diagnostics);
          for (const warning of warnings) this.warn(messageOf(warning));
          return code;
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
