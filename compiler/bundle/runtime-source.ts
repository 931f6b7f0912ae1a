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

function identifiersIn(node: ts.Node, found = new Set<string>()): Set<string> {
  const { parent } = node;
  const isMemberName = !ts.isShorthandPropertyAssignment(parent) && "name" in parent && parent.name === node;
  if (ts.isIdentifier(node) && !isMemberName) found.add(node.text);
  node.forEachChild((child) => void identifiersIn(child, found));
  return found;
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
        uses: identifiersIn(statement),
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
