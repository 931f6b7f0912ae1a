import type { Expression } from "../ir/expression.ts";
import type { Plan } from "../plan/index.ts";
import type { Origins } from "./origins.ts";
import type { Scope } from "./scope.ts";
import type { Slots } from "./slots.ts";

/** Asks for a module whose description lets a tool reach each rule's tests and state. */
export interface Inspection {
  /** Lists of expressions, each to become a function among the description's `probes`. */
  probes?: Expression[][];
}

/** The module that is being generated. */
export interface Module {
  scope: Scope;
  plan: Plan;
  origins: Origins;
  inspection?: Inspection;
  /** Absent where the module's one rule is given the event itself, and no reader. */
  slots?: Slots;
}
