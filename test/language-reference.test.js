import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { load } from "eqlc";
import { dateUnits } from "../dist/compiler/dates/units.js";
import { allFunctions } from "../dist/compiler/check/functions/index.js";
import { detect } from "./support/run.js";

const page = readFileSync(new URL("../docs/functions.md", import.meta.url), "utf8");
const event = JSON.parse(/```json\n([^]*?)```/.exec(page)[1]);
const now = () => Date.parse(event["@timestamp"]);
const rows = [...page.matchAll(/^\| (`.*?) +\| `(.*)` +\|$/gm)].map(([, description, example]) => ({
  names: [...description.split(" | ")[0].matchAll(/`(\w+)/g)].map(([, name]) => name),
  example,
  dialect: description.includes("Endgame only") ? "endgame" : "elasticsearch",
}));

test("the reference lists every function and unit, under every name", () => {
  const listed = rows.flatMap(({ names }) => names);
  assert.equal(
    allFunctions.flatMap(({ names }) => names).filter((name) => !listed.includes(name)),
    [],
  );
  assert.equal(
    Object.entries(dateUnits)
      .flatMap(([unit, { aliases }]) => [unit, ...aliases])
      .filter((name) => !page.includes(`\`${name}\``)),
    [],
  );
});

for (const { names, example, dialect } of rows) {
  test(example, async () => {
    const queries = names.map((name) => `any where ${example.replaceAll(`${names[0]}(`, `${name.toUpperCase()}(`)}`);
    assert.is(detect(await load(queries, { dialect }), [event], { now }).length, names.length);
  });
}

test.run();
