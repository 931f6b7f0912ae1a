// Runs the real entry point again and again in one thread, so that the compiler is loaded once for all the
// commands. A thread has its own argv, streams and exit code, and its caller can wait for it without being async.
import { Readable, Writable } from "node:stream";
import { isMainThread, MessageChannel, receiveMessageOnPort, Worker, workerData } from "node:worker_threads";

const timeLimitMs = 120_000;
let thread;

function startThread() {
  const { port1: port, port2: threadPort } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(new URL(import.meta.url), {
    workerData: { port: threadPort, answered },
    transferList: [threadPort],
    // Otherwise Node would ask the thread's own streams for data, and those are replaced.
    stdout: true,
    stderr: true,
  });
  worker.unref();
  return { port, answered };
}

/** Gives the `status`, `stdout` and `stderr` that `spawnSync` would. */
export function runInThread(args, { cwd, input }) {
  thread ??= startThread();
  const { port, answered } = thread;
  const ownFolder = process.cwd();
  process.chdir(cwd);
  Atomics.store(answered, 0, 0);
  port.postMessage({ args: args.map(String), input });
  Atomics.wait(answered, 0, 0, timeLimitMs);
  process.chdir(ownFolder);
  const answer = receiveMessageOnPort(port)?.message;
  if (answer && !answer.crash) return answer;
  thread = undefined;
  throw new Error(`eqlc ${args.join(" ")} ${answer ? `crashed: ${answer.crash}` : "did not end"}`);
}

function replaceStream(name, stream) {
  Object.defineProperty(process, name, { value: stream, configurable: true });
}

function capture(name) {
  const chunks = [];
  function write(chunk, _, done) {
    chunks.push(chunk);
    done();
  }
  replaceStream(name, new Writable({ write }));
  return () => Buffer.concat(chunks).toString();
}

/** In pieces of the size that a pipe gives. */
function* piecesOf(bytes) {
  const size = 65_536;
  for (let start = 0; start < bytes.length; start += size) yield bytes.subarray(start, start + size);
}

function serveCommands({ port, answered }) {
  const entry = new URL("../../dist/cli/main.js", import.meta.url);
  let count = 0;
  function answer(message) {
    port.postMessage(message);
    Atomics.store(answered, 0, 1);
    Atomics.notify(answered, 0);
  }
  process.on("uncaughtException", (error) => answer({ crash: String(error?.stack ?? error) }));
  port.on("message", async ({ args, input }) => {
    process.argv = [process.execPath, entry.pathname, ...args];
    process.exitCode = 0;
    replaceStream("stdin", Readable.from(piecesOf(Buffer.from(input)), { objectMode: false }));
    const stdout = capture("stdout");
    const stderr = capture("stderr");
    // A new query makes Node evaluate the entry point again, and none of its imports.
    await import(`${entry}?${count++}`);
    answer({ status: process.exitCode, stdout: stdout(), stderr: stderr() });
  });
}

if (!isMainThread) serveCommands(workerData);
