// What may make the results of a run incomplete.
import type { DetectorStats } from "../../runtime/types.ts";
import { counted } from "./messages.ts";

export interface RunLog {
  problemCount: number;
  /** These two arise only with --from or --to. */
  matchesWithNoTime: number;
  countsOverAllTime: number;
  addProblem(message: string): void;
  addWarning(message: string): void;
  /** What is known only at the end. */
  lossesOf(stats: DetectorStats): string[];
  stopNotice(openWindows: number | undefined): string | undefined;
  /** The first of the problems and warnings, for a report. */
  caveats(): string[];
}

const mostKept = 20;

export function createRunLog(): RunLog {
  const problems: string[] = [];
  const warnings: string[] = [];
  let warningCount = 0;
  const log: RunLog = {
    problemCount: 0,
    matchesWithNoTime: 0,
    countsOverAllTime: 0,
    addProblem(message) {
      if (++log.problemCount <= mostKept) problems.push(message);
    },
    addWarning(message) {
      if (++warningCount <= mostKept) warnings.push(message);
    },
    lossesOf({ late, untimed, evicted }) {
      const { matchesWithNoTime, countsOverAllTime } = log;
      const losses: [count: number, message: string][] = [
        [
          late,
          `${counted(late, "event")} came late, so sequences may differ from those of sorted events. Raise --max-lateness, or name a file, which is put in order whole`,
        ],
        [untimed, `${counted(untimed, "event")} had no usable time, and took no part in sequences`],
        [
          evicted,
          `Results may be incomplete: a bound on state was reached ${counted(evicted, "time")}. --max-keys raises it`,
        ],
        [
          matchesWithNoTime,
          `Left out ${counted(matchesWithNoTime, "match", "matches")} with no time, which --from and --to cannot place`,
        ],
        [countsOverAllTime, "Counts are of the whole input, whatever --from and --to say"],
      ];
      return losses.filter(([count]) => count > 0).map(([, message]) => message);
    },
    stopNotice(openWindows) {
      if (openWindows === undefined) return undefined;
      const open = openWindows > 0 ? `, with ${counted(openWindows, "![..] window")} still open and not reported` : "";
      return `Stopped before the end of the input${open}`;
    },
    caveats() {
      const { problemCount } = log;
      const first = problemCount > mostKept ? `. The first ${mostKept} follow` : "";
      return [
        ...(problemCount > 0
          ? [`${counted(problemCount, "bad line or file", "bad lines or files")} could not be read${first}`]
          : []),
        ...problems,
        ...warnings,
        ...(warningCount > mostKept ? [`And ${counted(warningCount - mostKept, "more warning")}`] : []),
      ];
    },
  };
  return log;
}
