import type { Expression } from "../../ir/expression.ts";
import type * as ast from "../../parse/ast.ts";
import type { Environment } from "../environment.ts";
import type { Operand } from "../operand.ts";

export interface CallSite {
  environment: Environment;
  node: ast.Call;
  ignoreCase: boolean;
}

export interface FunctionDefinition {
  /** The first is the one that messages use. */
  names: string[];
  /** Names, of which optional ones end in `?`, and one that repeats in `...`. */
  parameters: string[];
  hasInsensitiveForm?: boolean;
  isEndgameOnly?: boolean;
  /** The arguments from this one on are not checked as values first. */
  syntaxFrom?: number;
  lower(args: Operand[], site: CallSite): Expression;
}
