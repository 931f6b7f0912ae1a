// What the worker threads run. Failures come back as values, since an error loses its class on the way.
import { isError, isSyntaxCode, sentencesOf } from "../../compiler/diagnostics/index.ts";
import { CompileError, type Diagnostic } from "../../compiler/index.ts";
import type { EqlSearchResponse } from "../../runtime/index.ts";
import type { SiftOptions } from "../sift/index.ts";
import { toJson } from "../output/json.ts";
import { ApiError, type ApiProblem, tooLarge } from "../search/api-error.ts";
import { type CompiledSearch, compileSearch, type SearchSource } from "../search/compile.ts";
import { executeSearch, indexNameOf } from "../search/execute.ts";
import type { SearchRequest } from "../search/request.ts";
import { serverLimits } from "./limits.ts";

export type Outcome<T> = { value: T } | { problem: ApiProblem };

export interface SearchTask {
  request: SearchRequest;
  compiled: CompiledSearch;
  files: string[];
  reading: SiftOptions;
}

export interface Answer {
  response: EqlSearchResponse;
  bytes: number;
  warnings: string[];
}

const maxWarnings = 5;

const inRequestTerms = (message: string): string =>
  message.replace(
    /--([a-z-]+-field)$/,
    (_, flag: string) => `[${flag.replace("category", "event-category").replaceAll("-", "_")}]`,
  );

function problemOf(diagnostics: Diagnostic[]): ApiProblem {
  const errors = diagnostics.filter(isError);
  const [{ code }] = errors;
  if (code === "invalid-request" || code === "invalid-option")
    return { status: 400, type: "parsing_exception", reason: sentencesOf(errors[0]) };
  const lines = errors.map((error) => `line ${error.line}:${error.column}: ${sentencesOf(error)}`);
  if (isSyntaxCode(code)) return { status: 400, type: "parsing_exception", reason: lines[0] };
  return {
    status: 400,
    type: "verification_exception",
    reason: [`Found ${lines.length} problem${lines.length > 1 ? "s" : ""}`, ...lines].join("\n"),
  };
}

async function outcomeOf<T>(work: () => Promise<T>): Promise<Outcome<T>> {
  try {
    return { value: await work() };
  } catch (error) {
    if (error instanceof CompileError) return { problem: problemOf(error.diagnostics) };
    if (error instanceof ApiError) return { problem: error.problem };
    throw error;
  }
}

export function compile(source: SearchSource): Promise<Outcome<CompiledSearch>> {
  return outcomeOf(() => compileSearch(source));
}

export function search({ request, compiled, files, reading }: SearchTask): Promise<Outcome<Answer>> {
  return outcomeOf(async () => {
    const warnings = compiled.warnings.map(({ message }) => message);
    function warn(message: string): void {
      // Clients know the indices, and need not learn where the files lie.
      if (warnings.length < maxWarnings)
        warnings.push(files.reduce((text, file) => text.replaceAll(file, indexNameOf(file)), inRequestTerms(message)));
    }
    const response = await executeSearch(
      request,
      compiled,
      files,
      // The server's threads are for searches side by side.
      { ...reading, threads: 1, onProblem: warn, onWarning: warn },
      serverLimits.keys,
    );
    const bytes = toJson(response).length;
    if (bytes > serverLimits.responseBytes)
      throw tooLarge(`the response is past the limit of ${serverLimits.responseBytes} bytes; lower [size]`);
    return { response, bytes, warnings };
  });
}
