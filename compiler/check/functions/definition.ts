import type { Expression } from "../../ir/expression.ts";
import type * as ast from "../../parse/ast.ts";
import type { Environment } from "../operands/environment.ts";
import type { Operand } from "../operands/operand.ts";

export interface CallSite {
  environment: Environment;
  node: ast.Call;
  ignoreCase: boolean;
  /** For an argument that is left as syntax. */
  checkCondition(environment: Environment, node: ast.Expression): Expression;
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
