import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile, load, readRules } from "../../dist/index.js";
import { cases, outline } from "../support/cases.js";
import { parseLines, root } from "../support/cli.js";
import { detect } from "../support/run.js";
import { hosts, startWorker } from "./hosts.js";

const read = (path) => readFileSync(join(root, path), "utf8");
const rules = await readRules([join(root, "examples/rules")]);
const events = parseLines(read("examples/events.ndjson")).map((event) => ({ ...event, id: event.event.sequence }));
const suite = [
  ...cases.filter(({ error }) => !error),
  { name: "the example pack", query: rules, events, expected: detect(await load(rules), events).map(outline) },
];

const files = { "driver.js": read("test/hosts/driver.js") };
for (const [index, { query, options }] of suite.entries()) {
  files[`m${index}.js`] = (await compile(query, { ...options, minify: index % 2 === 0 })).code;
}
files["main.js"] = `
  import { runSuite } from "./driver.js";
  ${suite.map((_, index) => `import * as m${index} from "./m${index}.js";`).join("\n")}
  const inputs = JSON.parse(${JSON.stringify(JSON.stringify(suite.map((entry) => entry.events)))});
  export const result = runSuite([${suite.map((_, index) => `m${index}`)}], inputs);`;

for (const [host, run] of Object.entries(hosts)) {
  test(`every case holds on ${host}`, async () => {
    const results = JSON.parse(await run(files));
    suite.forEach(({ name, expected }, index) => assert.equal(results[index].map(outline), expected, name));
  });
}

test("the example edge worker refuses what its pack matches", async () => {
  const { code } = await compile(await readRules([join(root, "examples/edge-worker/rules")]));
  const worker = await startWorker({ "worker.js": read("examples/edge-worker/worker.js"), "pack.js": code });
  const answers = [];
  for (const [path, agent = "test"] of [
    ["/?q=shoes"],
    ["/?q=1+UNION%20select%zz"],
    ["/", "Nikto/2"],
    ["/.env"],
    ["/a.bak"],
    ["/.git/HEAD"],
  ]) {
    const response = await fetch(worker.url + path, {
      headers: { "user-agent": agent, "cf-connecting-ip": "192.0.2.1" },
    });
    answers.push(response.ok ? 200 : `${(await response.json()).refusedBy}`);
  }
  worker.stop();
  assert.equal(answers, [200, "sql-injection", "scanner", 200, 200, "hunting-for-secrets"]);
});

test.run();
