import {
  type FunctionDeclarationStructure,
  type StatementStructures,
  StructureKind,
  VariableDeclarationKind,
} from "ts-morph";
import type { RuntimeName } from "../ir/expression.ts";
import { type Code, identifier, js } from "./code.ts";
import { withoutMark } from "./origins.ts";

export type Words = readonly (string | number)[];

export type Parameter = [name: Code, type: Code];

export interface FunctionShape {
  parameters: Parameter[];
  returns: Code;
  body: Code[];
}

type RuntimeType =
  | "Automaton"
  | "Context"
  | "Described"
  | "Detector"
  | "DetectorOptions"
  | "Found"
  | "Host"
  | "IndexPlan"
  | "LoneProgram"
  | "Machine"
  | "Program"
  | "Reader"
  | "Rule"
  | "Term";

/** Names that are handed out have two words or more, so only these few of the language's own can clash. */
const fixedNames = ["createDetector", "globalThis", "isFinite", "isNaN", "parseFloat", "parseInt"];

const maxWordsInName = 8;

function camelCase(words: Words): string {
  const parts = words
    .flatMap((word) => `${word}`.slice(0, 200).match(/[A-Za-z0-9]{1,30}/g) ?? [])
    .slice(0, maxWordsInName);
  if (!/^[A-Za-z]/.test(parts[0] ?? "")) parts.unshift("the");
  // Parameters are named item0, item1 and so on.
  if (parts.length < 2 || /^item\d+$/i.test(parts.join(""))) parts.push("value");
  return parts
    .map((part, index) => (index === 0 ? part[0].toLowerCase() : part[0].toUpperCase()) + part.slice(1))
    .join("");
}

/** A project's check for unused names passes over those that start with an underscore. */
function parameterName({ text: name }: Code, body: Code[]): string {
  return body.some(({ text }) => text.includes(name)) ? name : `_${name}`;
}

function structureOf(name: Code, { parameters, returns, body }: FunctionShape): FunctionDeclarationStructure {
  return {
    kind: StructureKind.Function,
    name: name.text,
    parameters: parameters.map(([parameter, type]) => ({ name: parameterName(parameter, body), type: type.text })),
    returnType: returns.text,
    statements: body.map((statement) => statement.text),
  };
}

/** The top level of the module being generated: hands out names, and shares equal constants and functions. */
export class Scope {
  /** The code of the rules, in the order in which it is to be read. A gap is the place of a function that was shared. */
  readonly ruleStatements: (StatementStructures | string | undefined)[] = [];
  ruleFunctionCount = 0;
  readonly exportedFunctions: string[] = [];
  private isAmongRules = false;
  readonly constants: StatementStructures[] = [];
  readonly functions: StatementStructures[] = [];
  readonly importedValues = new Set<string>();
  readonly importedTypes = new Set<string>();
  private readonly taken: Set<string>;
  private readonly suffixes = new Map<string, number>();
  private readonly shared = new Map<string, Code>();

  constructor(reservedNames: Iterable<string>) {
    this.taken = new Set([...fixedNames, ...reservedNames]);
  }

  runtime(name: RuntimeName): Code {
    this.importedValues.add(name);
    return identifier(name);
  }

  type(name: RuntimeType): Code {
    this.importedTypes.add(name);
    return identifier(name);
  }

  name(words: Words): Code {
    const base = camelCase(words);
    let name = base;
    let suffix = this.suffixes.get(base) ?? 1;
    while (this.taken.has(name)) name = `${base}_${++suffix}`;
    this.suffixes.set(base, suffix);
    this.taken.add(name);
    return identifier(name);
  }

  /** Calls `create` only the first time that the key is seen. */
  once(key: string, create: () => Code): Code {
    if (!this.shared.has(key)) this.shared.set(key, create());
    return this.shared.get(key)!;
  }

  /** Is shared only under the same words, so that no field is tested against a list with another field's name. */
  constant(words: Words, value: Code, type?: Code): Code {
    return this.once(`const ${camelCase(words)} ${value.text}`, () =>
      this.declareConstant(this.name(words), value, type),
    );
  }

  known(key: string): Code | undefined {
    return this.shared.get(key);
  }

  /** The constants that `write` declares stand below the heading, before the runtime, and so may use only its functions. */
  amongRules<T>(heading: Code, write: () => T): T {
    this.isAmongRules = true;
    this.noteAmongRules(heading);
    const written = write();
    this.isAmongRules = false;
    return written;
  }

  noteAmongRules(comment: Code): void {
    if (this.isAmongRules) this.ruleStatements.push(comment.text);
  }

  declareConstant(name: Code, value: Code, type?: Code, isExported = false): Code {
    const declarations = [{ name: name.text, type: type?.text, initializer: value.text }];
    (this.isAmongRules ? this.ruleStatements : this.constants).push({
      kind: StructureKind.VariableStatement,
      declarationKind: VariableDeclarationKind.Const,
      declarations,
      isExported,
    });
    return name;
  }

  /** A `shape` that is a function is given the name, to call itself by. */
  function(words: Words, shape: FunctionShape | ((self: Code) => FunctionShape)): Code {
    const shapeFor = (self: Code): FunctionShape => (typeof shape === "function" ? shape(self) : shape);
    const key = JSON.stringify(shapeFor(js`self`));
    return this.once(key, () => {
      const name = this.name(words);
      this.functions.push(structureOf(name, shapeFor(name)));
      return name;
    });
  }

  /** A function that stands among the rules, before the lists and parts that `write` declares for it. */
  ruleFunction(words: Words, write: () => FunctionShape): Code {
    if (!this.isAmongRules) return this.function(words, write());
    const place = this.ruleStatements.push(undefined) - 1;
    const shape = write();
    return this.once(JSON.stringify([shape.parameters, shape.body.map(withoutMark)]), () => {
      const name = this.name(words);
      this.ruleStatements[place] = structureOf(name, shape);
      this.ruleFunctionCount++;
      return name;
    });
  }

  exportFunction(name: Code, shape: FunctionShape, typeParameters: string[] = []): void {
    this.exportedFunctions.push(name.text);
    this.functions.push({ ...structureOf(name, shape), isExported: true, typeParameters });
  }
}
