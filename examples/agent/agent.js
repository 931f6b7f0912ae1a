// Follows a file of NDJSON events, prints alerts, and carries on from its checkpoint after any kind of stop.
//
//   eqlc examples/rules -o pack.js
//   node examples/agent/agent.js pack.js events.log checkpoint.json
import { closeSync, existsSync, fstatSync, openSync, readFileSync, readSync, renameSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";

const [packPath, logPath, checkpointPath] = process.argv.slice(2);
if (!checkpointPath) {
  console.error("Usage: node agent.js <pack.js> <events.log> <checkpoint.json>");
  process.exit(2);
}

const { createDetector } = await import(pathToFileURL(packPath));
const saved = existsSync(checkpointPath) ? JSON.parse(readFileSync(checkpointPath, "utf8")) : {};
let { offset = 0, inode } = saved;
let isChanged = false;

const pollMs = 100;

const detector = createDetector({
  state: saved.state,
  maxKeys: 10_000,
  maxLateness: 1000,
  onMatch(match) {
    // Printed before the checkpoint is written: a crash between the two repeats an alert, and never loses one.
    console.log(JSON.stringify(match));
    isChanged = true;
  },
});
for (const rule of detector.discardedRules) console.error(`The rule ${rule} has changed, and starts afresh`);

const buffer = Buffer.alloc(1024 * 1024);

/** The whole lines that follow the offset, which it moves past them. */
function readLines() {
  if (!existsSync(logPath)) return [];
  const file = openSync(logPath, "r");
  const { ino, size } = fstatSync(file);
  // The log was rotated or emptied.
  if (ino !== inode || size < offset) [inode, offset] = [ino, 0];
  const length = readSync(file, buffer, 0, buffer.length, offset);
  closeSync(file);
  // A line that fills the buffer is taken in pieces, which are reported as bad, rather than waited for.
  const end = buffer.subarray(0, length).lastIndexOf("\n") + 1 || (length === buffer.length ? length : 0);
  offset += end;
  return end === 0 ? [] : buffer.toString("utf8", 0, end).split("\n");
}

function push(line) {
  let event;
  try {
    event = JSON.parse(line);
  } catch {
    return console.error(`Passed over a line that is not JSON, before byte ${offset}`);
  }
  detector.push(event);
}

let pausedMs = 0;
// Turns off the guess that a host is silent because others are ahead, which a backlog would mislead.
detector.elapse(0);
for (;;) {
  const lines = readLines();
  for (const line of lines) if (line.trim()) push(line.trim());
  // Only with nothing left to read is it sure that a host was silent. Just the pauses below count, so the time spent
  // on a backlog, or switched off, closes no window. advance(Date.now()) would cut off every host with a slow clock.
  if (lines.length === 0) detector.elapse(pausedMs);
  if (lines.length > 0 || isChanged) {
    writeFileSync(`${checkpointPath}.new`, JSON.stringify({ offset, inode, state: detector.snapshot() }), {
      flush: true,
    });
    renameSync(`${checkpointPath}.new`, checkpointPath);
    isChanged = false;
  }
  if (lines.length === 0) pausedMs = pollMs;
  await sleep(lines.length > 0 ? 0 : pollMs);
}
