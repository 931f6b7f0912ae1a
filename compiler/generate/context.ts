import type { Expression, Field } from "../ir/expression.ts";
import type { Plan } from "../plan/index.ts";
import type { Code } from "./code.ts";
import type { Origins } from "./origins.ts";
import type { Scope } from "./scope.ts";

/** Asks for a module whose description lets a tool reach each rule's tests and state. */
export interface Inspection {
  /** Lists of expressions, each to become a function among the description's `probes`. */
  probes?: Expression[][];
}

/** How the code of a module with a reader comes by the fields of the reader's event. */
export interface FieldReading {
  read(field: Field): Code;
  /** Comes last, when all fields have been asked for. */
  createReader(): Code;
}

/** The module that is being generated. */
export interface Module {
  scope: Scope;
  plan: Plan;
  origins: Origins;
  inspection?: Inspection;
  /** Absent where the module's one rule is given the event itself, and no reader. */
  reading?: FieldReading;
}
