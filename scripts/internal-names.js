// Lists the property names that are private to the runtime, which a minified module may shorten. A name is private
// unless the language has it too, or it belongs to a type that programs see or that is marked `@stable`.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";

const publicFiles = /(?:^|\/)(?:types|description)\.ts$|^search\//;
const builtIns = [Array, BigInt, Date, Function, JSON, Map, Math, Number, Object, RegExp, Set, String, Int32Array];

function memberNames(node, names = []) {
  if (ts.isPropertySignature(node) || ts.isMethodSignature(node)) names.push(node.name.getText());
  node.forEachChild((child) => void memberNames(child, names));
  return names;
}

function namesOf(object) {
  return object ? [...Object.getOwnPropertyNames(object), ...namesOf(Object.getPrototypeOf(object))] : [];
}

export function writeInternalNames(folder) {
  const reserved = new Set(builtIns.flatMap((builtIn) => [...namesOf(builtIn), ...namesOf(builtIn.prototype)]));
  for (const name of namesOf(/(?:)/.exec(""))) reserved.add(name);
  const declared = new Set();
  for (const file of readdirSync("runtime", { recursive: true }).filter((name) => name.endsWith(".ts"))) {
    const source = ts.createSourceFile(file, readFileSync(join("runtime", file), "utf8"), ts.ScriptTarget.Latest, true);
    for (const statement of source.statements) {
      const isStable = ts.getJSDocTags(statement).some((tag) => tag.tagName.text === "stable");
      const names = isStable || publicFiles.test(file.replaceAll("\\", "/")) ? reserved : declared;
      for (const name of memberNames(statement)) names.add(name);
    }
  }
  const internal = [...declared].filter((name) => !reserved.has(name));
  writeFileSync(join(folder, "internal-names.json"), JSON.stringify(internal.sort()));
}
