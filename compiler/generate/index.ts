import { readFileSync } from "node:fs";
import { IndentationText, NewLineKind, Project, type StatementStructures } from "ts-morph";
import type { Plan } from "../plan/index.ts";
import { js } from "./code.ts";
import { generateDescription } from "./description.ts";
import type { Inspection } from "./expression.ts";
import { generateModule } from "./module.ts";
import { Scope } from "./scope.ts";

export interface GeneratedSource {
  /** TypeScript, without imports. */
  text: string;
  /** The runtime pieces that it names. */
  values: string[];
  types: string[];
  exportsMatches: boolean;
}

/** ts-morph parses a file again after every edit, so it is given whole structures, once. */
function print(statements: (StatementStructures | string)[]): string {
  const project = new Project({
    useInMemoryFileSystem: true,
    skipLoadingLibFiles: true,
    manipulationSettings: { indentationText: IndentationText.TwoSpaces, newLineKind: NewLineKind.LineFeed },
  });
  return project.createSourceFile("rules.ts", { statements }).getFullText();
}

/** The runtime's top-level names, which generated code may share a file with. The build writes the list. */
function runtimeNames(): string[] {
  return JSON.parse(readFileSync(new URL("runtime-names.json", import.meta.url), "utf8"));
}

export function generate(plan: Plan, inspection?: Inspection): GeneratedSource {
  const scope = new Scope(runtimeNames());
  generateModule(scope, plan, inspection);
  const description = generateDescription(plan, inspection);
  const last = description ? [js`(createDetector as ${scope.type("Described")}).eqlc = ${description};`.text] : [];
  return {
    text: print([...scope.constants, ...scope.functions, ...last]),
    values: [...scope.importedValues].sort(),
    types: [...scope.importedTypes].sort(),
    exportsMatches: scope.functions.some((declaration) => "name" in declaration && declaration.name === "matches"),
  };
}

export type { Inspection };
