import {
  type Call,
  childrenOf,
  type Expression,
  type Field,
  fieldKey,
  isPlainCall,
  type TextTest,
} from "../ir/expression.ts";
import { Inputs } from "./any-item.ts";
import { chain, type Code, identifier, join, js } from "./code.ts";
import type { Module } from "./context.ts";
import { checkArguments, checkStyleOf, fieldTest } from "./field-test.ts";
import { findField } from "./find-field.ts";
import { generateSearch, givenKey } from "./search.ts";
import { textCheckOf } from "./text-test.ts";
import { usualFormOf } from "./usual-values.ts";

/** Each constant takes room on the stack, so past this many a function reads its fields where it uses them. */
const maxLocals = 200;

/** The field of a test that asks only whether it is there. */
function presentFieldOf(test: Expression): Field | undefined {
  const [first] = test.kind === "call" && test.callee === "isPresent" ? test.args : [];
  return first?.kind === "field" ? first : undefined;
}

/** Writes the expressions of one function. */
export class BodyWriter {
  private readonly module: Module;
  private readonly given: ReadonlyMap<string, Code>;
  private readonly locals = new Map<string, Code>();
  private readonly declarations: Code[] = [];

  /** `given` has the code for the fields that the function need not read. */
  constructor(module: Module, given: ReadonlyMap<string, Code> = new Map()) {
    this.module = module;
    this.given = given;
  }

  /** A statement, after the declarations that the code written since the last one relies on. */
  statement(code: Code): Code[] {
    return [...this.declarations.splice(0), code];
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
        return this.negation(expression.operand);
      case "holds":
        return this.condition(expression.operand);
      case "text":
      case "call":
        return this.test(expression);
      default:
        return js`(${this.value(expression)} === true)`;
    }
  }

  negation(expression: Expression): Code {
    const field = presentFieldOf(expression);
    return field ? js`(${this.value(field)} === null)` : js`!${this.condition(expression)}`;
  }

  /** Null, one value, or for array fields an array of values. */
  values(expression: Expression): Code {
    if (expression.kind === "field") return this.given.get(fieldKey(expression)) ?? this.read(expression);
    if (!isPlainCall(expression)) return this.value(expression);
    const inputs = new Inputs(this.module.scope, expression);
    if (inputs.arrays().length === 0) return this.value(expression);
    const collect = inputs.declareCollector(this.withInputs(expression, inputs));
    return js`${this.module.scope.runtime("items")}(${collect}([], ${this.arguments(inputs)}))`;
  }

  private test(test: Call | TextTest): Code {
    const { scope, plan } = this.module;
    const [first] = childrenOf(test);
    const isOfField = first?.kind === "field";
    if (presentFieldOf(test)) return js`(${this.value(first)} !== null)`;
    if (test.kind === "text" && isOfField && test.patterns[0]?.kind !== "number")
      return fieldTest(this.module, first, this.nameOf(first), test.patterns);
    const ofNumbers = test.kind === "text" && isOfField ? this.numberTest(test, this.value(first)) : undefined;
    const general = js`${ofNumbers ?? this.value(test)} === true`;
    const usual = plan.shortcuts && this.hasRoom() && usualFormOf(scope, test, (field) => this.nameOf(field));
    return usual ? js`(${usual.guard} ? ${usual.test} : ${general})` : js`(${general})`;
  }

  private hasRoom(): boolean {
    return this.locals.size < maxLocals;
  }

  private value(expression: Expression): Code {
    const { scope } = this.module;
    const given = this.given.get(givenKey(expression) ?? "");
    if (given) return given;
    switch (expression.kind) {
      case "constant": {
        const isShared = typeof expression.value === "object" && expression.value !== null;
        return isShared ? scope.constant(["shared", "table"], js`${expression.value}`) : js`${expression.value}`;
      }
      case "field":
        return this.nameOf(expression);
      case "call":
      case "text": {
        const inputs = new Inputs(scope, expression);
        if (inputs.arrays().length === 0) return this.apply(expression, (child) => this.value(child));
        const test = inputs.declareTest(this.withInputs(expression, inputs), this.equalityOfArrays(expression, inputs));
        return js`${test}(${this.arguments(inputs)})`;
      }
      case "search":
        return generateSearch(this.module, expression, (input) => this.value(input));
      case "related":
        return js`${scope.runtime("isRelated")}(reader, ${expression.index})`;
      case "now":
        return js`${scope.runtime("presentTime")}(reader)`;
      default:
        return this.condition(expression);
    }
  }

  private read(field: Field): Code {
    const { scope, reading } = this.module;
    const { root } = field;
    const found = scope.type("Found");
    if (root.kind === "event") return reading?.read(field) ?? findField(scope, field, js`event`);
    if (root.kind === "stage")
      return findField(scope, field, js`((context.events[${root.index}] ?? null) as ${found})`);
    return findField(
      scope,
      field,
      root.kind === "item" ? identifier(`item${root.index}`) : js`(context as unknown as ${found})`,
    );
  }

  private nameOf(field: Field): Code {
    const { scope } = this.module;
    const key = fieldKey(field);
    const known = this.given.get(key) ?? this.locals.get(key);
    if (known) return known;
    const value = this.read(field);
    if (!this.hasRoom()) return value;
    const owner = "index" in field.root ? [field.root.kind, field.root.index] : [];
    const name = scope.once(`local ${key}`, () => scope.name([...owner, ...field.path]));
    this.declarations.push(js`const ${name} = ${value};`);
    this.locals.set(key, name);
    return name;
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
    const ofNumbers = this.numberTest(expression, args);
    if (ofNumbers) return ofNumbers;
    const { subject, patterns } = expression;
    const check = textCheckOf(
      scope,
      subject.kind === "field" ? subject.path : ["text"],
      patterns,
      checkStyleOf(this.module),
    );
    return js`${scope.runtime("testText")}(${args}, ${checkArguments(check)})`;
  }

  private numberTest({ subject, patterns }: TextTest, value: Code): Code | undefined {
    const { scope } = this.module;
    const numbers = patterns.filter((pattern) => pattern.kind === "number");
    if (numbers.length === 0) return undefined;
    const words = [...(subject.kind === "field" ? subject.path : []), "numbers"];
    const set = scope.constant(words, js`${scope.runtime("numberSet")}(${numbers.map(({ value }) => value)})`);
    return js`${scope.runtime("isListedNumber")}(${value}, ${set}, ${scope.runtime(numbers[0].reader)})`;
  }

  /** For the equality of two sides with an array each: the statement that settles it with a set. */
  private equalityOfArrays(test: Call | TextTest, inputs: Inputs): Code[] {
    const { scope } = this.module;
    if (test.kind !== "call" || test.callee !== "equal" || inputs.arrays().length !== 2) return [];
    const arraysOfSides = test.args.map((side) => new Inputs(scope, { ...test, args: [side] }).arrays());
    if (arraysOfSides.some((arrays) => arrays.length !== 1)) return [];
    const names = arraysOfSides.map(([array]) => inputs.nameOf(array)!);
    const lists = test.args.map((side, index) => {
      const name = names[index];
      return isPlainCall(side) ? js`Array.from(${name}, (${name} = null) => ${this.withInputs(side, inputs)})` : name;
    });
    const areArrays = names.map((name) => js`${scope.runtime("isArray")}(${name})`);
    return [js`if (${join(areArrays, js` && `)}) return ${scope.runtime("shareAnItem")}(${join(lists)});`];
  }
}
