import { type StatementStructures, StructureKind, VariableDeclarationKind } from "ts-morph";
import type { RuntimeName } from "../ir/expression.ts";
import { type Code, identifier, js } from "./code.ts";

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
  | "Instant"
  | "Machine"
  | "Program"
  | "Reader"
  | "Rule";

/** Names that are handed out have two words or more, so only these few of the language's own can clash. */
const fixedNames = ["createDetector", "globalThis", "isFinite", "isNaN", "parseFloat", "parseInt"];

const maxWordsInName = 8;

function camelCase(words: (string | number)[]): string {
  const parts = words
    .flatMap((word) => `${word}`.slice(0, 200).match(/[A-Za-z0-9]{1,30}/g) ?? [])
    .slice(0, maxWordsInName);
  if (!/^[A-Za-z]/.test(parts[0] ?? "")) parts.unshift("the");
  if (parts.length < 2) parts.push("value");
  return parts
    .map((part, index) => (index === 0 ? part[0].toLowerCase() : part[0].toUpperCase()) + part.slice(1))
    .join("");
}

/** The top level of the module being generated: hands out names, and shares equal constants and functions. */
export class Scope {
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

  name(words: (string | number)[]): Code {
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

  constant(words: (string | number)[], value: Code, type?: Code): Code {
    return this.once(`const ${value.text}`, () => this.declareConstant(this.name(words), value, type));
  }

  existingConstant(value: Code): Code | undefined {
    return this.shared.get(`const ${value.text}`);
  }

  declareConstant(name: Code, value: Code, type?: Code, isExported = false): Code {
    const declarations = [{ name: name.text, type: type?.text, initializer: value.text }];
    this.constants.push({
      kind: StructureKind.VariableStatement,
      declarationKind: VariableDeclarationKind.Const,
      declarations,
      isExported,
    });
    return name;
  }

  /** A `shape` that is a function is given the name, to call itself by. */
  function(words: (string | number)[], shape: FunctionShape | ((self: Code) => FunctionShape)): Code {
    const shapeFor = (self: Code): FunctionShape => (typeof shape === "function" ? shape(self) : shape);
    const key = JSON.stringify(shapeFor(js`self`));
    return this.once(key, () => {
      const name = this.name(words);
      return this.declareFunction(name, shapeFor(name));
    });
  }

  declareFunction(
    name: Code,
    { parameters, returns, body }: FunctionShape,
    extra: { isExported?: boolean; typeParameters?: string[] } = {},
  ): Code {
    this.functions.push({
      kind: StructureKind.Function,
      name: name.text,
      parameters: parameters.map(([parameter, type]) => ({ name: parameter.text, type: type.text })),
      returnType: returns.text,
      statements: body.map((statement) => statement.text),
      ...extra,
    });
    return name;
  }
}
