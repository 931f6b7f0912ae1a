// Writes docs/report.png, the README's picture of a report. Run it after `npm run test:hosts` has installed its tools.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { eqlc, folderWith, root } from "../support/cli.js";
import { launchChromium } from "./hosts.js";

const report = join(folderWith(), "report.html");
eqlc(["run", "examples/rules", "examples/events.ndjson", "-o", report]);
const browser = await launchChromium();
const page = await browser.newPage({ viewport: { width: 1400, height: 1190 } });
await page.goto(pathToFileURL(report).href);
await page.locator("tr.match", { hasText: "Program dropped" }).click();
await page.waitForSelector(".stage");
await page.screenshot({ path: join(root, "docs/report.png") });
await browser.close();
