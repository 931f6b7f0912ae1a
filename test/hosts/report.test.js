// The page of `eqlc run -o report.html`, opened from disk in Chromium.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { eqlc, folderWith, ndjson, root, until } from "../support/cli.js";
import { launchChromium } from "./hosts.js";

const examples = [join(root, "examples/rules"), join(root, "examples/events.ndjson")];
let browser;
test.before(async () => {
  browser = await launchChromium();
});
test.after(() => browser.close());

/** `trouble` gathers every request, dialog, error and breach of the page's policy. */
async function open(args, files = {}, options = {}) {
  const cwd = folderWith(files);
  const { stderr } = eqlc(["run", ...args, "-o", "report.html"], { cwd });
  assert.match(stderr, "report.html:");
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 }, ...options });
  const url = pathToFileURL(join(cwd, "report.html")).href;
  const trouble = [];
  page.on("request", (request) => request.url() !== url && trouble.push(request.url()));
  page.on("console", (message) => trouble.push(message.text()));
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("dialog", (dialog) => trouble.push(dialog.message()));
  await page.goto(url);
  await page.waitForSelector("h1");
  const rulesShown = () => page.locator("tr.match td:nth-child(3) bdi").allTextContents();
  const shows = (count) =>
    until(
      async () => new RegExp(`^${count} of [^,]*(?:,\\d+[^,]*)*$`).test(await page.getByRole("status").textContent()),
      `${count} rows`,
      60,
    );
  return { page, trouble, rulesShown, shows };
}

test("it starts with the gravest, and each filter narrows the table", async () => {
  const { page, trouble, rulesShown, shows } = await open(examples);
  assert.is(await page.locator("h1").textContent(), "20 matches of 20 rules on 2 hosts");
  assert.is((await rulesShown())[0], "Shadow copies deleted");
  const steps = [
    [() => page.getByRole("button", { name: "7 high" }).click(), 7],
    [() => page.getByRole("combobox", { name: "Host" }).selectOption("desk-7"), 8],
    [() => page.getByRole("combobox", { name: "Rule" }).selectOption("Login as root"), 1],
    [() => page.getByRole("combobox", { name: "Technique" }).selectOption("T1059"), 3],
    // This stands only in a field that the table does not show.
    [() => page.getByRole("searchbox").fill("winword"), 2],
    [() => page.getByLabel("To", { exact: true }).fill("2026-03-04T10:00:10"), 3],
  ];
  for (const [narrow, count] of steps) {
    await narrow();
    await shows(count);
    await page.getByRole("button", { name: "Clear" }).click();
    await shows(20);
  }
  await page.getByRole("button", { name: "Time", exact: true }).click();
  await page.getByRole("button", { name: /^Time/ }).click();
  assert.is((await rulesShown())[0], "Upload far larger than its answer");
  assert.equal(trouble, []);
});

test("dragging across the timeline narrows the time", async () => {
  const { page, shows } = await open(examples);
  const { x, y, width } = await page.locator(".u-over").boundingBox();
  await page.mouse.move(x + 1, y + 10);
  await page.mouse.down();
  await page.mouse.move(x + width / 3, y + 10, { steps: 5 });
  await page.mouse.up();
  await shows(8);
});

test("by keyboard, a row opens to its stages, the time between them, and what was missing", async () => {
  const { page, trouble } = await open(examples);
  for (const name of ["Program dropped and then run", "Auditing stopped"]) {
    const isReached = () => page.locator(`tr.match:has-text("${name}") button:focus`).count();
    for (let presses = 0; presses < 100 && !(await isReached()); presses++) await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
  }
  await page.waitForSelector(".missing");
  const [dropped, audit] = await page.locator(".details").allInnerTexts();
  assert.match(
    dropped,
    /Stage 1[^]*file\.path[^]*other fields[^]*Stage 2[^]*5 s later[^]*sequence by host\.id with maxspan=2m/,
  );
  assert.match(audit, /Stage 2: missing[^]*"audit-started"/);
  assert.equal(trouble, []);
});

test("markup and invisible characters stay text in every place", async () => {
  const markup = `</script><img src=x onerror=alert(1)><!--`;
  const hostile = `${markup}\u202e\u200b\u{e0041}`;
  const event = {
    "@timestamp": 1,
    "event.category": "file",
    host: { name: hostile },
    file: { path: hostile },
    [hostile]: [hostile],
  };
  const rule = {
    rule_id: hostile,
    name: hostile,
    type: "eql",
    severity: hostile,
    query: `file where true // ${hostile}`,
  };
  const files = { "r.json": JSON.stringify(rule), "e.ndjson": `${ndjson([event])}{${hostile}` };
  const { page, trouble } = await open(["r.json", "e.ndjson", "--explain"], files);
  await page.locator("tr.match").click();
  await page.locator("summary").click();
  const text = await page.locator("#page").textContent();
  assert.ok(text.split(`${markup}\\u202e\\u200b\\u{e0041}`).length > 10);
  assert.not.match(text, /[\u202e\u200b\u{e0041}]/u);
  assert.equal([await page.locator("img").count(), trouble], [0, []]);
  const refusal = await page.addScriptTag({ content: "alert(1)" }).then(
    () => "it ran",
    ({ message }) => message,
  );
  assert.match(refusal, /Content Security Policy|Trusted/);
});

test("with no match it says what was searched, and what may be incomplete", async () => {
  const files = { "e.ndjson": '{"event":{"category":"a"}}\n{"@timestamp":1}\nbroken\n' };
  const { page } = await open(["-q", "sequence with maxspan=1s [b where true] [b where true]", "e.ndjson"], files);
  assert.match(
    await page.locator("#page").innerText(),
    /No matches[^]*2 events in e\.ndjson[^]*1 event had no usable time[^]*1 bad line[^]*e\.ndjson:3/,
  );
});

test("it is dark on a dark screen, and light on paper", async () => {
  const { page } = await open(examples, {}, { colorScheme: "dark" });
  const background = () => page.evaluate("getComputedStyle(document.body).backgroundColor");
  assert.is(await background(), "rgb(20, 23, 27)");
  await page.emulateMedia({ media: "print" });
  assert.equal(
    [await background(), await page.getByRole("button", { name: "Clear" }).isVisible()],
    ["rgb(255, 255, 255)", false],
  );
});

test("past 100,000 matches it keeps the gravest, and says so", async () => {
  const events = Array.from({ length: 100_050 }, (_, n) => ({ "@timestamp": 1e12 + n, "event.category": "a", n }));
  const files = {
    "r/a.eql": "// @severity low\nany where n < 100040",
    "r/b.eql": "// @severity high\nany where n >= 100040",
    "e.ndjson": ndjson(events),
  };
  const { page, shows } = await open(["r", "e.ndjson"], files);
  assert.match(await page.locator(".caveats").innerText(), "only the gravest 100,000 matches of 100,050");
  await page.getByRole("button", { name: "10 high" }).click();
  await shows(10);
});

test.run();
