import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile } from "eqlc";
import { cases, outline } from "./support/cases.js";
import { isLong } from "./support/length.js";
import { detect, diagnosticsOf, loadWith } from "./support/run.js";

const plannerSwitches = [{}, { index: true }, ...(isLong ? [{ shortcuts: false }] : [])];

for (const { name, query, options, events, expected, error } of cases) {
  test(name, async () => {
    if (error) {
      const [{ code, line, column, message, help }] = await diagnosticsOf(compile(query, options));
      assert.is(`${code} ${line}:${column}`, `${error.code} ${error.place}`);
      return assert.match(`${message} ${help}`, error.wording);
    }
    for (const internal of plannerSwitches) {
      assert.equal(
        detect(await loadWith(query, options, internal), events).map(outline),
        expected,
        JSON.stringify(internal),
      );
    }
  });
}

test.run();
