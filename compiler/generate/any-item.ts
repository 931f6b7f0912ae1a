// A test on array fields holds if it does for any of their items. Each such test becomes a function of its inputs,
// which calls itself for the items of those that are arrays.
import {
  type Call,
  childrenOf,
  type Expression,
  type Field,
  fieldKey,
  isPlainCall,
  type TextTest,
} from "../ir/expression.ts";
import { type Code, join, js } from "./code.ts";
import type { Scope } from "./scope.ts";

interface Input {
  expression: Expression;
  name: Code;
  mayBeArray: boolean;
}

/** The parts of a test that are computed outside it. A field that stands twice is one input, and so one item at a time. */
export class Inputs {
  readonly list: Input[] = [];
  private readonly scope: Scope;
  private readonly byKey = new Map<unknown, Input>();

  constructor(scope: Scope, test: Call | TextTest) {
    this.scope = scope;
    this.gather(test);
  }

  private gather(parent: Expression): void {
    for (const expression of childrenOf(parent)) {
      if (isPlainCall(expression)) this.gather(expression);
      else if (expression.kind !== "constant" && !this.nameOf(expression)) this.add(expression);
    }
  }

  private add(expression: Expression): void {
    const { scope } = this;
    const isField = expression.kind === "field";
    const key = isField ? fieldKey(expression) : this.list.length;
    const name = scope.once(`input ${key}`, () =>
      scope.name(isField ? [...expression.path, "item"] : ["input", this.list.length]),
    );
    this.list.push({ expression, name, mayBeArray: isField && expression.view === "items" });
    this.byKey.set(isField ? key : expression, this.list.at(-1)!);
  }

  nameOf(expression: Expression): Code | undefined {
    return this.byKey.get(expression.kind === "field" ? fieldKey(expression) : expression)?.name;
  }

  arrays(): Field[] {
    return this.list.filter(({ mayBeArray }) => mayBeArray).map(({ expression }) => expression as Field);
  }

  private words(): (string | number)[] {
    const first = this.list.find(({ expression }) => expression.kind === "field")?.expression;
    return first?.kind === "field" ? [...first.path] : [];
  }

  private loops(statementFor: (args: Code) => Code, afterwards: Code, isCapped = true): Code[] {
    const { scope } = this;
    const arrays = this.list.filter(({ mayBeArray }) => mayBeArray);
    return arrays.map(({ name }, place) => {
      const later = arrays.slice(place + 1).map((input) => js`${scope.runtime("itemCount")}(${input.name})`);
      const end =
        later.length > 0 && isCapped
          ? js`${scope.runtime("itemsToTry")}(${name}, ${join(later, js` * `)})`
          : js`${name}.length`;
      const args = join(this.list.map((input) => (input.name === name ? js`${name}[index] ?? null` : input.name)));
      const note = later.length > 0 && isCapped ? js`${scope.runtime("noteItemsTried")}(${name}, ${end});\n  ` : js``;
      return js`if (${this.scope.runtime("isArray")}(${name})) {
  for (let index = 0; index < ${end}; index++) ${statementFor(args)}
  ${note}${afterwards}
}`;
    });
  }

  declareTest(result: Code, shortcut: Code[]): Code {
    return this.scope.function(["test", ...this.words()], (self) => ({
      parameters: this.list.map(({ name }) => [name, js`unknown`]),
      returns: js`boolean | null`,
      body: [
        ...shortcut,
        ...this.loops((args) => js`if (${self}(${args})) return true;`, js`return false;`, shortcut.length === 0),
        js`return ${result};`,
      ],
    }));
  }

  /** A function that adds the value for each combination of items to its first argument. */
  declareCollector(result: Code): Code {
    return this.scope.function(["collect", ...this.words()], (self) => ({
      parameters: [[js`values`, js`unknown[]`], ...this.list.map(({ name }): [Code, Code] => [name, js`unknown`])],
      returns: js`unknown[]`,
      body: [
        ...this.loops((args) => js`${self}(values, ${args});`, js`return values;`),
        js`values.push(${result});`,
        js`return values;`,
      ],
    }));
  }
}
