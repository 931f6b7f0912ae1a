// Runs the test files that it is sent, one after another, as uvu's own command would.
import { pathToFileURL } from "node:url";
import { endOfFile } from "./test-process.js";

globalThis.UVU_DEFER = true;
const { exec } = await import("uvu");

process.on("message", async (path) => {
  // A test that waits for what can never come must end the process, and so fail.
  process.channel.unref();
  globalThis.UVU_QUEUE = [[null]];
  await import(pathToFileURL(path));
  await exec();
  // The report counts the failures, so the status is left to tell of a crash.
  process.exitCode = 0;
  process.stdout.write(endOfFile);
  process.channel.ref();
});
