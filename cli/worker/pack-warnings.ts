import { descriptionOf } from "../../runtime/search/order.ts";
import type { GeneratedModule } from "../../runtime/types.ts";
import { hasElapse } from "../built-module.ts";

const waitsForEnd = "wait for the end of the input, and a stream has none";

/** What a pack will not do in a worker. */
export function warningsAbout(module: GeneratedModule): string[] {
  const { endOnly = [], pipes = {}, unpartitioned = [] } = descriptionOf(module);
  const never = (rule: number): string =>
    `The rule ${module.rules[rule].id} will never give a result: count, unique_count, tail and sort ${waitsForEnd}`;
  if (hasElapse(module)) return endOnly.map(never);

  // The first modules said less of their pipes: "results" may stand for `sort` as well as for `unique`.
  const warnings = unpartitioned.flatMap((rule) => {
    const described = pipes[rule];
    if (described === "results")
      return `The rule ${module.rules[rule].id} gives no result if it has unique_count, tail or sort, which ${waitsForEnd}`;
    return described === "counts" || described.some(([kind]) => kind === "tail") ? never(rule) : [];
  });
  if (!module.matches)
    warnings.push(
      "An earlier eqlc built this pack, which keeps one clock for all hosts. Build it again to change that",
    );
  return warnings;
}
