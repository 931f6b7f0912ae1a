import type { Expression } from "../../ir/expression.ts";
import type { Environment } from "../environment.ts";
import type { Operand } from "../operand.ts";

export interface CallSite {
  environment: Environment;
  ignoreCase: boolean;
}

export interface FunctionDefinition {
  /** The first is the one that messages use. */
  names: string[];
  /** Names, of which optional ones end in `?`, and one that repeats in `...`. */
  parameters: string[];
  hasInsensitiveForm?: boolean;
  lower(args: Operand[], site: CallSite): Expression;
}
