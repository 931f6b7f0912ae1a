import {
  type Call,
  childrenOf,
  type Expression,
  type Field,
  fieldKey,
  isPlainCall,
  mapChildren,
  type TextTest,
} from "../ir/expression.ts";
import type { Plan } from "../plan/index.ts";
import type { Lead } from "../plan/lead.ts";
import { Inputs } from "./any-item.ts";
import { chain, type Code, join, js } from "./code.ts";
import { generateLead } from "./lead.ts";
import { LocalFields } from "./local-fields.ts";
import type { RememberedFields } from "./remembered-fields.ts";
import type { Scope } from "./scope.ts";
import { generateSearch, givenKey } from "./search.ts";
import { textCheckOf } from "./text-test.ts";

/** Asks for a module whose description lets a tool reach each rule's tests and state. */
export interface Inspection {
  /** Lists of expressions, each to become a function among the description's `probes`. */
  probes?: Expression[][];
}

export interface Module {
  scope: Scope;
  plan: Plan;
  inspection?: Inspection;
  /** Absent where the module's one function is given the event itself. */
  remembered?: RememberedFields;
}

/** Writes the body of one function. */
export class BodyWriter {
  private readonly module: Module;
  private readonly locals: LocalFields;

  private readonly given: ReadonlyMap<string, Code>;

  /** `expressions` are all that the function will compute. `given` has the code for fields that it need not read. */
  constructor(module: Module, expressions: Expression[], given: ReadonlyMap<string, Code> = new Map()) {
    this.given = given;
    this.module = module;
    this.locals = new LocalFields(module.scope, expressions);
  }

  /** A statement, after the declarations that it needs. */
  statement(code: Code): Code[] {
    return [...this.locals.takeDeclarations(), code];
  }

  /** The statements with which a lone rule turns most events away. */
  lead(lead: Lead): Code[] {
    // The lead's test sees only single values, so it needs no loop.
    const field: Field = { ...lead.field, view: "single" };
    const test = lead.test && mapChildren(lead.test, (child) => (child.kind === "field" ? field : child));
    const testOf =
      test && ((value: Code) => new BodyWriter(this.module, [], new Map([[fieldKey(field), value]])).condition(test));
    const [statements, preloads] = generateLead(this.module.scope, lead, testOf);
    this.locals.usePreloads(field, preloads);
    return statements;
  }

  /** Statements that return whether a condition holds, one for each of its top-level parts. */
  returnWhether(condition: Expression): Code[] {
    if (condition.kind !== "and" && condition.kind !== "or")
      return this.statement(js`return ${this.condition(condition)};`);
    const guards = condition.operands.slice(0, -1).flatMap((operand) => {
      if (condition.kind === "or") return this.statement(js`if (${this.condition(operand)}) return true;`);
      const fails = operand.kind === "not" ? this.condition(operand.operand) : js`!${this.condition(operand)}`;
      return this.statement(js`if (${fails}) return false;`);
    });
    return [...guards, ...this.returnWhether(condition.operands.at(-1)!)];
  }

  /** Code of type boolean, which any operator can take without parentheses. */
  condition(expression: Expression): Code {
    switch (expression.kind) {
      case "constant":
        return js`${expression.value === true}`;
      case "and":
      case "or":
        return chain(
          expression.operands.map((operand) => this.condition(operand)),
          expression.kind === "and" ? js` && ` : js` || `,
        );
      case "not":
        return js`!${this.condition(expression.operand)}`;
      case "holds":
        return this.condition(expression.operand);
      case "text":
        if (expression.subject.kind === "field") return this.fieldTest(expression, expression.subject);
        break;
      case "call":
        if (expression.callee === "isPresent" && expression.args[0].kind === "field")
          return js`(${this.value(expression.args[0])} !== null)`;
    }
    return js`(${this.value(expression)} === true)`;
  }

  /** Null, one value, or for array fields an array of values. */
  values(expression: Expression): Code {
    if (!isPlainCall(expression)) return this.value(expression);
    const inputs = new Inputs(this.module.scope, expression);
    if (!inputs.list.some(({ mayBeArray }) => mayBeArray)) return this.value(expression);
    const collect = inputs.declareCollector(this.withInputs(expression, inputs));
    return js`${this.module.scope.runtime("items")}(${collect}([], ${this.arguments(inputs)}))`;
  }

  private value(expression: Expression): Code {
    const { scope, remembered } = this.module;
    const given = this.given.get(givenKey(expression) ?? "");
    if (given) return given;
    switch (expression.kind) {
      case "constant": {
        const isShared = typeof expression.value === "object" && expression.value !== null;
        return isShared ? scope.constant(["shared", "table"], js`${expression.value}`) : js`${expression.value}`;
      }
      case "field":
        return this.field(expression);
      case "call":
      case "text": {
        const inputs = new Inputs(this.module.scope, expression);
        if (!inputs.list.some(({ mayBeArray }) => mayBeArray))
          return this.apply(expression, (child) => this.value(child));
        return js`${inputs.declareTest(this.withInputs(expression, inputs), this.equalityOfArrays(expression, inputs))}(${this.arguments(inputs)})`;
      }
      case "search":
        return generateSearch(this.module, expression, (input) => this.value(input));
      case "related":
        return js`${scope.runtime("isRelated")}(reader, ${expression.index})`;
      case "now": {
        const read = scope.once("now", () =>
          remembered!.declare(scope.name(["read", "clock"]), [], js`${scope.runtime("toDate")}(reader.clock())`),
        );
        return js`${read}(reader)`;
      }
      default:
        return this.condition(expression);
    }
  }

  private field(field: Field): Code {
    const { remembered } = this.module;

    return remembered && field.root.kind === "event"
      ? js`${remembered.readerOf(field)}(reader)`
      : this.locals.read(field);
  }

  private arguments(inputs: Inputs): Code {
    return join(inputs.list.map(({ expression }) => this.value(expression)));
  }

  private withInputs(expression: Call | TextTest, inputs: Inputs): Code {
    return this.apply(expression, (child) =>
      isPlainCall(child) ? this.withInputs(child, inputs) : (inputs.nameOf(child) ?? this.value(child)),
    );
  }

  /** The call or test on single values. */
  private apply(expression: Call | TextTest, write: (child: Expression) => Code): Code {
    const { scope } = this.module;
    const args = join(childrenOf(expression).map(write));
    if (expression.kind === "call") return js`${scope.runtime(expression.callee)}(${args})`;
    return (
      this.numberTest(expression, args) ?? js`${scope.runtime("testText")}(${args}, ${this.textCheck(expression)})`
    );
  }

  private textCheck({ subject, patterns }: TextTest): Code {
    const { scope, plan } = this.module;
    const { test, operand } = textCheckOf(
      scope,
      subject.kind === "field" ? [...subject.path] : ["text"],
      patterns,
      plan.shortcuts,
    );
    return operand ? js`${test}, ${operand}` : test;
  }

  private numberTest({ subject, patterns }: TextTest, value: Code): Code | undefined {
    const { scope } = this.module;
    const numbers = patterns.filter((pattern) => pattern.kind === "number");
    if (numbers.length === 0) return undefined;
    const words = [...(subject.kind === "field" ? subject.path : []), "numbers"];
    const set = scope.constant(words, js`${scope.runtime("numberSet")}(${numbers.map(({ value }) => value)})`);
    return js`${scope.runtime("isListedNumber")}(${value}, ${set}, ${scope.runtime(numbers[0].reader)})`;
  }

  private fieldTest(test: TextTest, field: Field): Code {
    const value = this.value(field);
    const ofNumbers = this.numberTest(test, value);
    if (ofNumbers) return js`(${ofNumbers} === true)`;
    return js`${this.module.scope.runtime("anyText")}(${value}, ${this.textCheck(test)})`;
  }

  /** For the equality of two sides with an array each: the statement that settles it with a set. */
  private equalityOfArrays(test: Call | TextTest, inputs: Inputs): Code[] {
    const { scope } = this.module;
    const arraysOf = (side: Expression): Field[] =>
      new Inputs(scope, { ...test, kind: "call", args: [side] } as Call).arrays();
    const sides = test.kind === "call" && test.callee === "equal" ? test.args : [];
    const arrays = sides.flatMap(arraysOf);
    if (sides.length === 0 || sides.some((side) => arraysOf(side).length !== 1) || inputs.arrays().length !== 2)
      return [];
    const names = arrays.map((array) => inputs.nameOf(array)!);
    const lists = sides.map((side, index) =>
      isPlainCall(side)
        ? js`${names[index]}.map((item: unknown) => ((${names[index]}: unknown) => ${this.withInputs(side, inputs)})(item ?? null))`
        : names[index],
    );
    const isArray = scope.runtime("isArray");
    return [
      js`if (${isArray}(${names[0]}) && ${isArray}(${names[1]})) return ${scope.runtime("shareAnItem")}(${join(lists)});`,
    ];
  }
}
