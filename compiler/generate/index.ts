import { readFileSync } from "node:fs";
import { IndentationText, NewLineKind, Project, type StatementStructures } from "ts-morph";
import type { Plan } from "../plan/index.ts";
import { join, js } from "./code.ts";
import type { Inspection } from "./context.ts";
import { generateDescription } from "./description.ts";
import { generateModule } from "./module.ts";
import { type LineOrigins, Origins } from "./origins.ts";
import { Scope } from "./scope.ts";

export type { Inspection, LineOrigins };

/** TypeScript, without imports. Its comments start with `//!`, which bundlers keep. */
export interface GeneratedSource {
  /** Each rule with its lists. It may stand before the runtime. */
  rules: string;
  /** Where each line of `rules` came from. */
  origins: LineOrigins;
  /** What reads fields for the rules, and hands them to the runtime, and so stands after it. */
  wiring: string;
  /** The runtime pieces that the two name. */
  values: string[];
  types: string[];
  exportsMatches: boolean;
  /** The union of the ids, as a type. */
  ruleIdType: string;
}

/** ts-morph parses a file again after every edit, so it is given whole structures, once. */
function createPrinter(): (name: string, statements: (StatementStructures | string)[]) => string {
  const project = new Project({
    useInMemoryFileSystem: true,
    skipLoadingLibFiles: true,
    manipulationSettings: { indentationText: IndentationText.TwoSpaces, newLineKind: NewLineKind.LineFeed },
  });
  return (name, statements) => project.createSourceFile(name, { statements }).getFullText();
}

/** The runtime's top-level names, which generated code may share a file with. The build writes the list. */
function runtimeNames(): string[] {
  return JSON.parse(readFileSync(new URL("runtime-names.json", import.meta.url), "utf8"));
}

export function generate(plan: Plan, inspection?: Inspection): GeneratedSource {
  const scope = new Scope(runtimeNames());
  const origins = new Origins();
  generateModule({ scope, plan, origins, inspection });
  const description = generateDescription(plan, inspection);
  const last = description ? [js`(createDetector as { eqlc?: object }).eqlc = ${description};`.text] : [];
  const print = createPrinter();
  const { text, lines } = origins.extract(
    print(
      "rules.ts",
      scope.ruleStatements.filter((statement) => statement !== undefined),
    ),
  );
  return {
    rules: text,
    origins: lines,
    wiring: print("wiring.ts", [...scope.constants, ...scope.functions, ...last]),
    values: [...scope.importedValues].sort(),
    types: [...scope.importedTypes].sort(),
    ruleIdType: join(
      plan.rules.map(({ info }) => js`${info.id}`),
      js` | `,
    ).text,
    exportsMatches: scope.exportedFunctions.includes("matches"),
  };
}
