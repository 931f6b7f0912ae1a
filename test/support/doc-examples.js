// Runs the manual's examples. Most run in this process, so that the compiler is loaded once.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { format } from "node:util";
import { load } from "eqlc";
import { bin, folderWith, root } from "./cli.js";
import { startServer } from "./server.js";

let imports = 0;

/** Runs a program's file as `node` would, and gives what it prints with no terminal. */
async function runHere(file, args, cwd) {
  const { argv, exitCode, stdout, stderr } = process;
  const { log } = console;
  const home = process.cwd();
  const streams = [stdout, stderr].map((stream) => ({ stream, write: stream.write, isTTY: stream.isTTY }));
  let printed = "";
  function write(text) {
    printed += text;
    return true;
  }
  for (const { stream } of streams) Object.assign(stream, { write, isTTY: false });
  console.log = (...values) => write(`${format(...values)}\n`);
  process.argv = [process.execPath, file, ...args];
  process.exitCode = 0;
  process.chdir(cwd);
  const listeners = stdout.listeners("error");
  try {
    await import(`${pathToFileURL(file)}?run=${imports++}`);
    return { printed, status: process.exitCode };
  } finally {
    for (const added of stdout.listeners("error").slice(listeners.length)) stdout.off("error", added);
    for (const { stream, ...original } of streams) Object.assign(stream, original);
    console.log = log;
    Object.assign(process, { argv, exitCode: exitCode ?? 0 });
    process.chdir(home);
  }
}

function runInShell(command, cwd) {
  const script = `exec 2>&1; eqlc() { "${process.execPath}" "${bin}" "$@"; }; ${command}`;
  const { stdout, status } = spawnSync("sh", ["-c", script], { cwd, encoding: "utf8" });
  return { printed: stdout, status };
}

/** The server takes a free port in the place of the one that the manual shows. */
async function serve(args, place) {
  place.server = await startServer(place.cwd, ...args);
  return { printed: place.server.child.err.replace(place.server.url, "http://127.0.0.1:9200"), status: 0 };
}

/** Stands in for curl, which the tests do not require. */
async function request([url, flag, json, ...others], { server }) {
  const [, path] = /^localhost:9200(\/.*)/.exec(url) ?? [];
  if (!path || flag !== "--json" || others.length > 0) throw new Error("Write curl localhost:9200/path --json 'body'");
  const { body } = await server.send("POST", path, json);
  return { printed: `${JSON.stringify(body)}\n`, status: 0 };
}

function runCommand(written, place) {
  const command = written.replace(/^npx /, "").replaceAll("\\\n", "");
  if (command === "echo $?") return { printed: `${place.status}\n`, status: 0 };
  const [program, ...args] = command.match(/'[^']*'|\S+/g).map((word) => word.replace(/^'([^]*)'$/, "$1"));
  if (program === "eqlc" && args[0] === "serve" && args.at(-1) === "&") return serve(args.slice(1, -1), place);
  const needsShell = /[|<>*"$;&]/.test(command.replace(/'[^']*'/g, ""));
  if (program === "curl") return request(args, place);
  if (program === "eqlc" && !needsShell) return runHere(bin, args, place.cwd);
  if (program === "node" && !needsShell) return runHere(join(place.cwd, args[0]), args.slice(1), place.cwd);
  return runInShell(command, place.cwd);
}

function save(file, text, { cwd }) {
  mkdirSync(dirname(join(cwd, file)), { recursive: true });
  writeFileSync(join(cwd, file), text);
}

async function runQuery({ block, result }) {
  const lines = result.text.split("\n").filter((line) => line.includes("{"));
  const texts = lines.map((line) => line.slice(line.indexOf("{")));
  const events = texts.map((text) => JSON.parse(text));
  if (events.length === 0) throw new Error("This query has no events");
  const found = [];
  const detector = (await load(block.text, block.marks)).createDetector({
    onMatch: (match) => found.push(match.events.map((event) => event && events.indexOf(event) + 1)),
  });
  for (const event of events) detector.push(event);
  detector.end();
  if (!lines[0].startsWith("1 ")) {
    const verdict = (index) => (found.flat().includes(index + 1) ? "match   " : "no match");
    return texts.map((text, index) => `${verdict(index)}  ${text}\n`).join("");
  }
  const matches = found.map((numbers) => `[${numbers.map(String).join(", ")}]`).join(", ") || "none";
  return `${texts.map((text, index) => `${index + 1}  ${text}\n`).join("")}Matches: ${matches}\n`;
}

/** Each gives the text that the example's result should be, or else its own block. */
export const runners = {
  query: runQuery,
  file({ block }, place) {
    save(block.file, block.text, place);
    return block.text;
  },
  async script({ block }, place) {
    const file = `line-${block.line}.mjs`;
    save(file, block.text, place);
    return (await runHere(join(place.cwd, file), [], place.cwd)).printed;
  },
  async session({ block }, place) {
    let transcript = "";
    for (const [, command] of block.text.matchAll(/^\$ ((?:.*\\\n)*.*)/gm)) {
      const { printed, status } = await runCommand(command, place);
      place.status = status;
      transcript += `$ ${command}\n${printed}`;
    }
    return transcript;
  },
  excerpt({ block }, { cwd }) {
    const { excerpt } = block.marks;
    const whole = readFileSync(join(existsSync(join(cwd, excerpt)) ? cwd : root, excerpt), "utf8");
    const unindented = (text) => text.replace(/^ +/gm, "");
    if (block.text.trim() === "" || !unindented(whole).includes(unindented(block.text)))
      throw new Error(`${excerpt} does not hold this excerpt:\n${block.text}`);
    return block.text;
  },
};

/** A folder in which eqlc is installed. Its `dist` is for the page that shows the compiler's phases. */
export function createPlace() {
  const cwd = folderWith({ "package.json": '{ "type": "module" }' });
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(root, join(cwd, "node_modules/eqlc"));
  symlinkSync(join(root, "node_modules/esbuild"), join(cwd, "node_modules/esbuild"));
  symlinkSync(join(root, "dist"), join(cwd, "dist"));
  symlinkSync(join(root, "examples"), join(cwd, "examples"));
  return { cwd };
}

/** Every change to the runtime moves the sizes of modules a little, so those may be a twentieth off. */
export function isAsShown(actual, shown) {
  const size = /[\d.]+(?= KB)/g;
  if (actual.replace(size, "") !== shown.replace(size, "")) return false;
  const shownSizes = shown.match(size) ?? [];
  return (actual.match(size) ?? []).every((value, index) => Math.abs(value - shownSizes[index]) <= value / 20);
}
