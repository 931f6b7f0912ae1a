import { request } from "node:http";
import { bin, start, until } from "./cli.js";

/** Takes a folder to run in, or options for `spawn`. */
export async function startServer(where, ...args) {
  const options = typeof where === "string" ? { cwd: where } : where;
  const child = start(process.execPath, [bin, "serve", ...args, "--port", "0"], options);
  const [url] = await until(
    () => /http:\S+/.exec(child.err) ?? (child.exitCode !== null && Promise.reject(new Error(child.err))),
    "the server",
  );
  // A request to a server that has died says only that its connection was lost.
  child.on("close", (code, signal) => {
    if (!child.killed) console.error(`The server ended by itself (${signal ?? code}):\n${child.err}`);
  });
  /** Not fetch, which will neither send a body with GET nor let the Host be chosen. */
  function send(method, path, body, headers = {}) {
    const text = typeof body === "object" && !Buffer.isBuffer(body) ? JSON.stringify(body) : (body ?? "");
    const content = text ? { "content-type": "application/json", "content-length": Buffer.byteLength(text) } : {};
    return new Promise((resolve, reject) => {
      const answered = async (response) =>
        resolve({
          status: response.statusCode,
          headers: response.headers,
          body: JSON.parse(Buffer.concat(await response.toArray())),
        });
      request(url, { method, path, headers: { ...content, ...headers }, agent: false }, answered)
        .on("error", reject)
        .end(text);
    });
  }
  return { url, child, send };
}
