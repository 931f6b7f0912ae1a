import { fork } from "node:child_process";

/** Sent with the output, so that it cannot overtake the report. */
export const endOfFile = "\0end of the test file\0";

const timeLimitMinutes = 10;

/** A process that runs test files. Each step gives its `output`, and a `fault` if the process did not get through it. */
export class TestProcess {
  hasEnded = false;
  #child;
  #stdout = "";
  #stderr = "";
  #ending;
  #onEndOfFile;

  constructor(env) {
    const child = fork(new URL("child.js", import.meta.url), { env, stdio: ["ignore", "pipe", "pipe", "ipc"] });
    child.stdout.setEncoding("utf8").on("data", (text) => {
      this.#stdout += text;
      if (this.#stdout.includes(endOfFile)) this.#onEndOfFile();
    });
    child.stderr.setEncoding("utf8").on("data", (text) => (this.#stderr += text));
    child.on("error", (error) => (this.#stderr += `${error.message}\n`));
    this.#child = child;
    this.#ending = new Promise((resolve) => {
      child.on("exit", (status, signal) => {
        this.hasEnded = true;
        // The last output may be on its way, but a process that a test left behind can hold the pipes for ever.
        setTimeout(resolve, 1000, signal ?? status);
      });
    });
  }

  run(path) {
    this.#child.send(path);
    const done = new Promise((resolve) => (this.#onEndOfFile = resolve));
    return this.#step(Promise.race([done, this.#ending.then((how) => `ended early, with ${how}`)]));
  }

  close() {
    if (this.#child.connected) this.#child.disconnect();
    return this.#step(this.#ending.then((how) => (how === 0 ? undefined : `ended with ${how} after its tests`)));
  }

  async #step(outcome) {
    const timer = setTimeout(() => {
      this.#stderr += `Stopped after ${timeLimitMinutes} minutes\n`;
      this.#child.kill("SIGKILL");
    }, timeLimitMinutes * 60_000);
    const fault = await outcome;
    clearTimeout(timer);
    const output = this.#stdout.replace(endOfFile, "") + this.#stderr;
    this.#stdout = "";
    this.#stderr = "";
    return { output, fault };
  }
}
