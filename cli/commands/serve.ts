import { existsSync } from "node:fs";
import { type Command, Option } from "commander";
import { resolveOptions } from "../../compiler/options/index.ts";
import { reasonOf } from "../../files/index.ts";
import { Failure, UsageError } from "../failure.ts";
import {
  compileOptionsOf,
  type SiftFlags,
  examples,
  siftOptionsOf,
  wholeNumber,
  withCompileFlags,
  withCheckInputFlag,
  withEventFlags,
} from "../flags.ts";
import { counted, note } from "../output/messages.ts";

interface ServeFlags extends SiftFlags {
  port: number;
  host: string;
  apiKey?: string;
}

async function serve(paths: string[], flags: ServeFlags): Promise<void> {
  const { host, port, apiKey } = flags;
  const [{ createServer }, { isLoopback }, { servedFiles }] = await Promise.all([
    import("../serve/server.ts"),
    import("../serve/access.ts"),
    import("../serve/indices.ts"),
  ]);
  if (flags.exceptions) throw new UsageError("A request names no exception list, so --exceptions does nothing here");
  if (apiKey === "") throw new UsageError("The API key is empty");
  if (!isLoopback(host) && apiKey === undefined)
    throw new UsageError(
      `Other machines can reach ${host}, so it needs an API key: set EQLC_API_KEY, or give --api-key`,
    );
  const absent = paths.find((path) => !existsSync(path));
  if (absent !== undefined) throw new Failure(`Cannot read ${absent}: no such file or folder`);
  const defaults = compileOptionsOf(flags);
  resolveOptions(defaults);

  const server = createServer({ paths, defaults, reading: siftOptionsOf(flags), host, apiKey });
  const url = await server.listen({ host, port }).catch(async (error) => {
    await server.close();
    throw new Failure(`Cannot listen on port ${port} of ${host}: ${reasonOf(error)}`);
  });
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => server.close());
  note(`Serving ${counted(servedFiles(paths).length, "file")} at ${url}`);
}

export function addServeCommand(program: Command): void {
  const command = program
    .command("serve")
    .description("answer Elasticsearch's EQL search API over local files")
    .argument("<paths...>", "event files and folders; each file is an index, named without its extensions")
    .option("--port <port>", "0 takes any free one", wholeNumber(0, 65_535), 9200)
    .option("--host <address>", "any but a loopback address needs an API key", "127.0.0.1")
    .addOption(
      new Option("--api-key <key>", "what clients must send as Authorization: ApiKey <key>").env("EQLC_API_KEY"),
    );
  withCompileFlags(withCheckInputFlag(withEventFlags(command)))
    .addHelpText(
      "after",
      examples("eqlc serve logs/", `curl localhost:9200/events/_eql/search --json '{"query": "process where true"}'`),
    )
    .action(serve);
}
