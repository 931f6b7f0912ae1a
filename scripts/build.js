// Builds dist/, installing the dependencies first on a fresh checkout. Does nothing when dist/ is up to date.
import { execSync, spawnSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const stamp = "dist/.built";
const changedAt = (path) =>
  Math.max(
    statSync(path).mtimeMs,
    ...(statSync(path).isDirectory() ? readdirSync(path).map((name) => changedAt(join(path, name))) : []),
  );

if (!existsSync("node_modules/typescript")) execSync("npm ci --include=dev --ignore-scripts", { stdio: "inherit" });

const inputs = [
  "index.ts",
  "compiler",
  "files",
  "plugin",
  "runtime",
  "cli",
  "report",
  "bench",
  "scripts",
  "tsconfig.json",
];
if (!existsSync(stamp) || inputs.some((path) => changedAt(path) > changedAt(stamp))) {
  rmSync("dist", { recursive: true, force: true });
  if (spawnSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" }).status !== 0)
    process.exit(1);
  (await import("./ecs.js")).writeEcs("dist/compiler/schema");
  (await import("./internal-names.js")).writeInternalNames("dist/compiler/bundle");
  const { files } = (await import("../dist/compiler/bundle/runtime-source.js")).readRuntimeSource();
  writeFileSync("dist/compiler/generate/runtime-names.json", JSON.stringify(Object.keys(files)));
  writeFileSync("dist/compiler/bundle/runtime-files.json", JSON.stringify(files));
  (await import("./compact-runtime.js")).writeCompactRuntime(
    Object.values(files),
    "dist/runtime",
    "dist/compact-runtime",
  );
  await (await import("./bundle-command.js")).bundleCommand();
  const assembler = await (await import("wabt")).default();
  for (const source of ["files/events/gate.wat", "files/events/layouts/compare.wat"]) {
    const kernel = assembler.parseWat(source, readFileSync(source, "utf8"));
    kernel.validate();
    writeFileSync(`dist/${source.replace(/wat$/, "wasm")}`, kernel.toBinary({}).buffer);
  }
  await (await import("./report-page.js")).buildReportPage();
  chmodSync("dist/cli/main.js", 0o755);
  writeFileSync(stamp, "");
}
