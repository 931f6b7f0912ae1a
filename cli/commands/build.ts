import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, extname, join, relative, resolve } from "node:path";
import { type Command, Option } from "commander";
import { nearest } from "../../compiler/diagnostics/index.ts";
import type { CompileOptions, RuleSource } from "../../compiler/index.ts";
import { resolveOptions } from "../../compiler/options/index.ts";
import { decodeText } from "../../files/index.ts";
import { checkCollected, generateSource } from "../compile.ts";
import { UsageError } from "../failure.ts";
import { compileOptionsOf, examples, type RuleFlags, withEncodingFlag, withRuleFlags } from "../flags.ts";
import { counted, note } from "../output/messages.ts";
import { writeOut } from "../output/stdout.ts";
import { writeFilesAtomically } from "../output/write-files.ts";
import { gatherRules } from "../rules.ts";

interface BuildFlags extends RuleFlags, Pick<CompileOptions, "format" | "minify" | "sourcemap"> {
  outfile?: string;
  watch?: boolean;
}

const declarationExtensions: Record<string, string> = { ".js": ".d.ts", ".mjs": ".d.mts", ".cjs": ".d.cts" };

/** The `type` of the nearest package.json. */
function packageType(folder: string): unknown {
  const file = join(folder, "package.json");
  if (!existsSync(file)) return dirname(folder) === folder ? undefined : packageType(dirname(folder));
  try {
    return JSON.parse(decodeText(readFileSync(file))).type;
  } catch {
    return undefined;
  }
}

function formatFor({ outfile, format, minify }: BuildFlags): CompileOptions["format"] {
  if (outfile === undefined) return format;
  const extension = extname(outfile);
  if (![".js", ".mjs", ".cjs", ".ts", ".mts"].includes(extension)) {
    throw new UsageError(`The output must end in .js, .mjs, .cjs, .ts or .mts, and ${outfile} does not`);
  }
  if (minify && extension.endsWith("ts")) throw new UsageError("TypeScript output cannot be minified");
  if (extension === ".js") return format ?? (packageType(dirname(resolve(outfile))) === "commonjs" ? "cjs" : "esm");
  const implied = extension === ".cjs" ? "cjs" : "esm";
  if (format && format !== implied) throw new UsageError(`A ${extension} file cannot have the format ${format}`);
  return implied;
}

const declarationsPath = (outfile: string): string =>
  outfile.replace(/\.\w+$/, (end) => declarationExtensions[end] ?? end);

/** A map names its sources relative to itself. */
function besideOutput(map: string, outfile: string, sources: RuleSource[]): string {
  const parsed: { sources: string[] } = JSON.parse(map);
  const files = new Set(sources.map(({ file }) => file));
  const relativePath = (name: string): string => relative(dirname(outfile), name).replaceAll("\\", "/");
  return JSON.stringify({
    ...parsed,
    sources: parsed.sources.map((name) => (files.has(name) ? relativePath(name) : name)),
  });
}

async function build(paths: string[], flags: BuildFlags): Promise<void> {
  const { outfile, minify, sourcemap } = flags;
  const format = formatFor(flags);
  const isTypeScript = !!outfile?.endsWith("ts");
  const rules = gatherRules(paths, flags);
  const checked = checkCollected(rules, resolveOptions(compileOptionsOf(flags)));
  const source = await generateSource(checked);
  const { bundle, bundleTypeScript, inlineMapComment } = await import("../../compiler/bundle/index.ts");
  const options = { format, minify, sourcemap };
  const { code, types, map } = isTypeScript ? bundleTypeScript(source, options) : await bundle(source, options);
  if (outfile === undefined) return writeOut(map ? code + inlineMapComment(map) : code);
  const mapComment = map ? `//# sourceMappingURL=${encodeURIComponent(basename(outfile))}.map\n` : "";
  const files: [string, string][] = [[outfile, code + mapComment]];
  if (map) files.unshift([`${outfile}.map`, besideOutput(map, outfile, rules.sources)]);
  if (!isTypeScript && format !== "iife") files.unshift([declarationsPath(outfile), types]);
  writeFilesAtomically(files);
  note(`${outfile}: ${counted(checked.rules.length, "rule")}, ${(Buffer.byteLength(code) / 1000).toFixed(1)} KB`);
}

async function buildOrWatch(paths: string[], flags: BuildFlags, { parent }: Command): Promise<void> {
  const meant =
    /^[a-z]+$/.test(paths[0] ?? "") &&
    !existsSync(paths[0]) &&
    nearest(
      paths[0],
      parent!.commands.map((command) => command.name()),
    );
  if (meant && meant !== paths[0])
    throw new UsageError(`There is no file or command ${paths[0]}. Did you mean eqlc ${meant}?`);
  const { outfile, watch } = flags;
  if (!watch) return build(paths, flags);
  if (outfile === undefined || paths.length === 0) throw new UsageError("--watch needs rule files and -o");
  formatFor(flags);
  const { rebuildOnChange } = await import("../watch.ts");
  rebuildOnChange(paths, [outfile, `${outfile}.map`, declarationsPath(outfile)], () => build(paths, flags));
}

export function addBuildCommand(program: Command): void {
  const command = program
    .command("build", { isDefault: true })
    .description("compile rules to one module that imports nothing (the default command)")
    .argument("[rules...]", "rule files and folders")
    .option(
      "-o, --outfile <file>",
      "where to write the module, with its declarations beside it (default: standard output)",
    )
    .addOption(
      new Option("--format <format>", "the kind of module (default: what the file's name and package need)").choices([
        "esm",
        "cjs",
        "iife",
      ]),
    )
    .option("--minify", "make the module small instead of readable")
    .option("--sourcemap", "write a map that leads profilers and debuggers back to the EQL")
    .option("--watch", "build again whenever a rule changes");
  withRuleFlags(withEncodingFlag(command))
    .addHelpText(
      "after",
      examples(
        "eqlc rule.eql -o rule.js",
        "eqlc rules/ more.toml -o pack.js --minify",
        "eqlc rules/ -o pack.ts --watch",
      ),
    )
    .action(buildOrWatch);
}
