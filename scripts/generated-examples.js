// Writes the module of each rule in examples/generated beside it.
import { readdirSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { compile, readRules } from "../dist/index.js";

const folder = fileURLToPath(new URL("../examples/generated/", import.meta.url));

/** Each module's path, with the code that it should hold. */
export async function generatedExamples() {
  const rules = readdirSync(folder).filter((name) => name.endsWith(".eql"));
  const codeOf = async (name) => (await compile(await readRules([folder + name]))).code;
  return Promise.all(rules.map(async (name) => [folder + name.replace(/eql$/, "js"), await codeOf(name)]));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [path, code] of await generatedExamples()) writeFileSync(path, code);
}
