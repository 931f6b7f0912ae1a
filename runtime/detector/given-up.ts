import type { Detector, DetectorOptions } from "../types.ts";
import { takeGivenUp } from "../values/many-items.ts";
import { sealSnapshot, type SnapshotBody } from "./snapshot.ts";

/** For modules with a test of several arrays: counts as evicted each time that combinations were left untried. */
export function countingGivenUp<E>(
  start: (options: DetectorOptions<E>) => Detector<E>,
  options: DetectorOptions<E>,
): Detector<E> {
  let givenUp = 0;

  function count(): void {
    if (takeGivenUp()) givenUp++;
  }

  /** What `matches` or another detector gave up in between is not this detector's. */
  function counting<A, R>(call: (argument: A) => R): (argument?: A) => R {
    return (argument) => {
      takeGivenUp();
      const result = call(argument as A);
      count();
      return result;
    };
  }

  const onMatch: DetectorOptions<E>["onMatch"] = (match) => {
    count();
    options.onMatch(match);
    takeGivenUp();
  };
  const detector = start(typeof options.onMatch === "function" ? { ...options, onMatch } : options);
  const stats: Detector["stats"] = () => ({ ...detector.stats(), evicted: detector.stats().evicted + givenUp });
  return {
    ...detector,
    // Written out, since the engine cannot optimise a call that is shared between all methods.
    push(event) {
      takeGivenUp();
      detector.push(event);
      count();
    },
    advance: counting(detector.advance),
    elapse: counting(detector.elapse),
    end: counting(detector.end),
    stop: counting(detector.stop),
    stats,
    snapshot() {
      const [, ...rest]: SnapshotBody = JSON.parse(detector.snapshot()).body;
      return sealSnapshot([stats(), ...rest]);
    },
  };
}
