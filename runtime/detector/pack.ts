import type { Detector, DetectorOptions, RuleId } from "../types.ts";
import { readEvent } from "../values/reader.ts";
import { type DetectorHost, detectorOf, type VisitsOfRule } from "./detector.ts";
import type { FindFits } from "./fits.ts";
import type { Program, Unit } from "./program.ts";
import type { RuleState } from "./rule-state.ts";

/** Emits the matches of rules without state, and gives the stages of the others. */
function emitStateless(
  { ruleTable }: Program,
  { emit, reader }: DetectorHost,
  state: RuleState | undefined,
  fits: Unit[],
): Unit[] | undefined {
  let kept = 0;
  for (const unit of fits) {
    const { id, kind } = ruleTable[unit[1]]!;
    if (state?.machineOf(unit[1])) fits[kept++] = unit;
    else emit({ rule: id as RuleId, kind, keys: [], events: [reader.event] });
  }
  if (kept === fits.length) return fits;
  return kept > 0 ? fits.slice(0, kept) : undefined;
}

export function packDetector<E>(program: Program, options: DetectorOptions<E>): Detector<E> {
  return detectorOf(options, program.createReader, (host) => {
    const { divert } = host.options;
    const state = program.startState?.(host, program);
    const findFits = (!divert && state?.findFits) || program.startTests(program, host.reader);
    const visitsOf: VisitsOfRule = (rule) => state!.machineOf(rule)!.visitsOf;
    const admit = divert ? (fits: Unit[] | undefined) => divert(fits, visitsOf) : state?.admit;
    return {
      withState: [],
      ...state,
      takeEvent() {
        const fits = findFits();
        const ofState = fits && emitStateless(program, host, state, fits);
        admit?.(ofState);
      },
    };
  });
}

/** `matches` of a module with several rules, none of which keeps state. */
export function packMatcher(program: Program): (event: unknown) => boolean {
  const reader = program.createReader();
  let findFits: FindFits | undefined;
  return (event) => {
    findFits ??= program.startTests(program, reader);
    return readEvent(reader, event) && !!findFits(1);
  };
}
