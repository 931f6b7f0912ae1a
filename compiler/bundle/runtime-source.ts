import { readdirSync, readFileSync } from "node:fs";
import { ts } from "ts-morph";

export interface RuntimeSource {
  /** For each top-level name, the file below runtime/ that declares it. */
  files: Record<string, string>;
  /** The declarations of these names and of all that they use, as TypeScript. */
  extract(names: string[]): string;
}

interface Declaration {
  file: string;
  text: string;
  uses: Set<string>;
  isPublic: boolean;
}

const sourceFolder = new URL("../../../runtime/", import.meta.url);

function nameOf(statement: ts.Statement): string | undefined {
  const named = ts.isVariableStatement(statement) ? statement.declarationList.declarations[0] : statement;
  return ts.getNameOfDeclaration(named as ts.Declaration)?.getText();
}

/** The names that a statement takes from outside itself. It must not use one that it also declares further in. */
function freeNamesIn(statement: ts.Statement): Set<string> {
  const used = new Set<string>();
  const declared = new Set<string>();
  function visit(node: ts.Node): void {
    const { parent } = node;
    if (ts.isIdentifier(node)) {
      const isName = !ts.isShorthandPropertyAssignment(parent) && "name" in parent && parent.name === node;
      const declares = [ts.isVariableDeclaration, ts.isParameter, ts.isBindingElement, ts.isFunctionDeclaration];
      if (isName && declares.some((isKind) => isKind(parent))) declared.add(node.text);
      else if (!isName && !(ts.isBindingElement(parent) && parent.propertyName === node)) used.add(node.text);
    }
    node.forEachChild(visit);
  }
  visit(statement);
  return new Set([...used].filter((name) => !declared.has(name)));
}

/** esbuild drops types as it bundles, so TypeScript output takes its runtime pieces from the source instead. */
export function readRuntimeSource(): RuntimeSource {
  const declarations = new Map<string, Declaration>();
  const files = readdirSync(sourceFolder, { recursive: true, encoding: "utf8" }).map((file) =>
    file.replaceAll("\\", "/"),
  );
  for (const file of files.filter((name) => name.endsWith(".ts") && !name.startsWith("search/")).sort()) {
    const text = readFileSync(new URL(file, sourceFolder), "utf8").replaceAll("\r\n", "\n");
    for (const statement of ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true).statements) {
      const name =
        ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement) ? undefined : nameOf(statement);
      if (name === undefined) continue;
      if (declarations.has(name)) throw new Error(`The runtime declares ${name} twice`);
      const isPublic = file === "types.ts";
      const written = statement.getText(undefined);
      const comment = text.slice(statement.getStart(undefined, true), statement.getStart());
      declarations.set(name, {
        file,
        text: comment + (isPublic ? written : written.replace(/^export /, "")),
        uses: freeNamesIn(statement),
        isPublic,
      });
    }
  }
  return {
    files: Object.fromEntries([...declarations].map(([name, { file }]) => [name, file])),
    extract(names) {
      const used = new Set(names);
      for (const name of used) for (const other of declarations.get(name)?.uses ?? []) used.add(other);
      return [...declarations]
        .flatMap(([name, { text, isPublic }]) => (isPublic || used.has(name) ? [text] : []))
        .join("\n\n");
    },
  };
}

/** The generator may have asked for a piece, and then have written something else. */
export function namesUsedIn(code: string): Set<string> {
  const { statements } = ts.createSourceFile("rules.ts", code, ts.ScriptTarget.Latest, true);
  return new Set(statements.flatMap((statement) => [...freeNamesIn(statement)]));
}
