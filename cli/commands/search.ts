import { type Command, InvalidArgumentError, Option } from "commander";
import { isError } from "../../compiler/diagnostics/index.ts";
import { CompileError } from "../../compiler/index.ts";
import { parseJson } from "../../files/index.ts";
import { splitArguments } from "../arguments.ts";
import { UsageError } from "../failure.ts";
import {
  compileOptionsOf,
  type SiftFlags,
  examples,
  siftOptionsOf,
  wholeNumber,
  withSiftFlags,
  withRuleFlags,
} from "../flags.ts";
import { toJson } from "../output/json.ts";
import { reportBadInput, reportDiagnostics, warn } from "../output/messages.ts";
import { writeOut } from "../output/stdout.ts";
import { gatherRules } from "../rules.ts";
import { compileSearch } from "../search/compile.ts";

interface SearchFlags extends SiftFlags {
  size?: number;
  resultPosition?: string;
  maxSamplesPerKey?: number;
  eventCategoryField?: string;
  fields?: unknown;
  filter?: unknown;
  runtimeMappings?: unknown;
  searchAfter?: unknown;
  filterPath?: string;
  pretty?: boolean;
}

function json(text: string): unknown {
  try {
    return parseJson(text);
  } catch (error) {
    throw new InvalidArgumentError(`Expected JSON: ${(error as Error).message}`);
  }
}

async function search(args: string[], flags: SearchFlags): Promise<void> {
  const [rulePaths, eventPaths] = splitArguments(args, flags);
  const { sources, diagnostics } = gatherRules(rulePaths, flags);
  if (diagnostics.some(isError)) throw new CompileError(diagnostics);
  if (sources.length !== 1) throw new UsageError("A search takes one query; eqlc run takes many");
  const [{ parseSearchRequest }, { executeSearch }, { applyFilterPath }] = await Promise.all([
    import("../search/request.ts"),
    import("../search/execute.ts"),
    import("../search/filter-path.ts"),
  ]);
  const body = {
    query: sources[0].query,
    size: flags.size,
    result_position: flags.resultPosition,
    max_samples_per_key: flags.maxSamplesPerKey,
    event_category_field: flags.eventCategoryField,
    fields: flags.fields,
    filter: flags.filter,
    runtime_mappings: flags.runtimeMappings,
    search_after: flags.searchAfter,
  };
  const request = parseSearchRequest(body, compileOptionsOf(flags), Infinity);
  const compiled = await compileSearch({ ...request.source, rule: sources[0] });
  reportDiagnostics(compiled.warnings);
  const response = await executeSearch(request, compiled, eventPaths.length > 0 ? eventPaths : ["-"], {
    ...siftOptionsOf(flags),
    onProblem: reportBadInput,
    onWarning: warn,
  });
  await writeOut(`${toJson(applyFilterPath(response, flags.filterPath), flags.pretty ?? process.stdout.isTTY)}\n`);
}

export function addSearchCommand(program: Command): void {
  const command = program
    .command("search")
    .description("answer one query as Elasticsearch's _eql/search does")
    .usage("[options] -q <eql> [events...]")
    .argument("[paths...]", "event files and folders (default: standard input); without -q, a rule file first")
    .option("--size <count>", "how many results to return (default: 10)", wholeNumber(0))
    .addOption(
      new Option("--result-position <end>", "which end --size keeps (default: tail)").choices(["head", "tail"]),
    )
    .option("--max-samples-per-key <count>", "how many samples a key may give (default: 1)", wholeNumber(1))
    .addOption(
      new Option("--event-category-field <field>", "the request's name for --category-field").conflicts(
        "categoryField",
      ),
    )
    .option("--fields <list>", "names and patterns with commas between them, or the request's JSON", (text) =>
      /^\s*[[{]/.test(text) ? json(text) : text.split(","),
    )
    .option("--filter <json>", "a query of the Query DSL that events must also meet", json)
    .option("--runtime-mappings <json>", "fields to compute for the search", json)
    .option("--search-after <json>", "the last hit's sort, or [] for the first page", json)
    .option("--filter-path <paths>", "the parts of the response to keep, or with - to drop")
    .option("--pretty", "indent the response, as on a terminal");
  withRuleFlags(withSiftFlags(command))
    .addHelpText(
      "after",
      examples(
        `eqlc search -q 'process where process.name == "cmd.exe"' events.ndjson --size 3`,
        `eqlc search -q 'any where true | count event.category' logs/`,
      ),
    )
    .action(search);
}
