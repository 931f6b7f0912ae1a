// Runs the commands' way through files in this process, with the ways for large inputs set in at once.
import { join } from "node:path";
import { compile } from "eqlc";
import { moduleFrom } from "../../dist/cli/built-module.js";
import { detectInFiles } from "../../dist/cli/detect/files.js";
import { toJson } from "../../dist/cli/output/json.js";
import { asWritten } from "../../dist/files/index.js";
import { folderWith } from "./cli.js";

export async function rulesOf(source, options = {}) {
  const origin = { code: (await compile(source, { ...options, format: "cjs" })).code };
  return { module: await moduleFrom(origin), origin };
}

export const small = { bytesForShortcuts: 0, msForThread: 1e-6, partBytes: 40_000 };
export const plainly = { checkInput: true, threads: 1 };

export function filesWith(files) {
  const folder = folderWith(files);
  return Object.keys(files).map((name) => join(folder, name));
}

/** `pushed` counts the events that this thread parsed and gave to the module. */
export async function sift({ module, origin }, files, sifting, onProgress) {
  const outcome = { matches: [], messages: [] };
  let pushed = 0;
  function createDetector(options) {
    const detector = module.createDetector(options);
    function push(event) {
      pushed++;
      detector.push(event);
    }
    return options.divert ? { ...detector, push } : detector;
  }
  const counting = { ...module, createDetector: Object.assign(createDetector, module.createDetector) };
  const onMatch = (match) => outcome.matches.push(toJson({ ...match, events: match.events.map(asWritten) }));
  const say = (message) => outcome.messages.push(message);
  const handlers = { onProblem: say, onWarning: say, onProgress };
  const { stats } = await detectInFiles(
    { module: counting, origin },
    files,
    { onMatch, maxKeys: Infinity },
    sifting,
    handlers,
  );
  return { outcome: { ...outcome, stats }, pushed };
}
