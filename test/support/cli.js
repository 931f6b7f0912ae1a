import { spawn, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { runInThread } from "./command-thread.js";
import { isLong } from "./length.js";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const bin = join(root, "dist/cli/main.js");

// uvu sets this for its own report, and the programs under test would inherit it.
delete process.env.FORCE_COLOR;

const scratch = mkdtempSync(join(tmpdir(), "eqlc-test-"));
const children = new Set();
process.on("exit", () => {
  for (const child of children) child.kill("SIGKILL");
  rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
});

export function folderWith(files = {}) {
  const folder = mkdtempSync(join(scratch, "case-"));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Runs a command to its end: in a process of its own in the long run, and otherwise in a shared thread. */
export function eqlc(args, { cwd = root, input = "" } = {}) {
  if (!isLong) return runInThread(args, { cwd, input });
  return spawnSync(process.execPath, [bin, ...args], { cwd, input, encoding: "utf8", maxBuffer: 1 << 28 });
}

/** Starts a program that outlives the call. What it has printed so far is in `out` and `err`. */
export function start(command, args, options = {}) {
  const child = Object.assign(spawn(command, args, options), { out: "", err: "" });
  child.stdout.on("data", (data) => (child.out += data));
  child.stderr.on("data", (data) => (child.err += data));
  child.exited = new Promise((resolve) => child.on("close", resolve));
  children.add(child);
  return child;
}

export async function until(condition, what, seconds = 60) {
  for (const deadline = Date.now() + seconds * 1000; Date.now() < deadline; await sleep(25)) {
    const result = await condition();
    if (result) return result;
  }
  throw new Error(`Gave up waiting for ${what}`);
}

export const ndjson = (values) => values.map((value) => `${JSON.stringify(value)}\n`).join("");

export const parseLines = (text) =>
  text
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
