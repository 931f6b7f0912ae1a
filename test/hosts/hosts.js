// Each host is given ES modules by name, runs main.js, and gives back the text that it exports as `result`.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { getQuickJS } from "quickjs-emscripten";
import workerd from "workerd";
import { folderWith, start, until } from "../support/cli.js";

async function node(files) {
  return (await import(pathToFileURL(join(folderWith({ ...files, "package.json": '{"type":"module"}' }), "main.js"))))
    .result;
}

async function quickJs(files) {
  const runtime = (await getQuickJS()).newRuntime();
  runtime.setModuleLoader((name) => files[name]);
  const context = runtime.newContext();
  const exported = context.unwrapResult(context.evalCode(files["main.js"], "main.js", { type: "module" }));
  return context.getString(context.getProp(exported, "result"));
}

/** Serves the first of the files as a worker, on a free port of the loopback address. */
export async function startWorker(files) {
  const modules = Object.keys(files).map((name) => `(name = "${name}", esModule = embed "${name}")`);
  const config = `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (
      services = [(name = "main", worker = (modules = [${modules}], compatibilityDate = "2025-01-01"))],
      sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")]);`;
  const child = start(workerd.default, ["serve", "config.capnp", "--control-fd=1"], {
    cwd: folderWith({ ...files, "config.capnp": config }),
  });
  await until(() => child.out.includes("\n") || child.exitCode !== null, "workerd");
  if (child.exitCode !== null) throw new Error(child.err);
  return { url: `http://127.0.0.1:${JSON.parse(child.out).port}`, stop: () => child.kill("SIGKILL") };
}

async function inWorkerd(files) {
  const worker = await startWorker({
    "worker.js": 'import { result } from "./main.js"; export default { fetch: () => new Response(result) };',
    ...files,
  });
  return (await fetch(worker.url)).text().finally(worker.stop);
}

const page = `import { result } from "./main.js";
  let isEvalRefused = false;
  try { eval("1"); } catch { isEvalRefused = true; }
  globalThis.outcome = { result, isEvalRefused };`;

export function launchChromium() {
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  return chromium.launch({ executablePath, args: ["--disable-quic"] });
}

async function inChromium(files) {
  const served = { ...files, "page.js": page, "": '<script type="module" src="page.js"></script>' };
  const server = createServer(({ url }, response) => {
    const type = url === "/" ? "text/html" : "text/javascript";
    response
      .writeHead(200, { "content-type": `${type}; charset=utf-8`, "content-security-policy": "default-src 'self'" })
      .end(served[url.slice(1)]);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const browser = await launchChromium();
  try {
    const tab = await browser.newPage();
    await tab.goto(`http://127.0.0.1:${server.address().port}/`);
    const { result, isEvalRefused } = await tab.evaluate("globalThis.outcome");
    if (!isEvalRefused) throw new Error("The page's policy did not forbid eval");
    return result;
  } finally {
    await browser.close();
    server.close();
  }
}

export const hosts = { Node: node, QuickJS: quickJs, workerd: inWorkerd, Chromium: inChromium };
