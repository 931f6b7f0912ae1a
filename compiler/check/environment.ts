import { Problem } from "../diagnostics/problem.ts";
import type { Settings } from "../options.ts";

/** What the names in an expression can mean at one place in a rule, and where problems go. */
export interface Environment {
  settings: Settings;
  problems: Problem[];
  depth: number;
}

/** Records a thrown problem and carries on, so that one run reports all that is wrong with a rule. */
export function recovering<T>({ problems }: Environment, fallback: T, check: () => T): T {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof Problem) || error.code === "limit-exceeded") throw error;
    problems.push(error);
    return fallback;
  }
}
