import { runInNewContext } from "node:vm";
import { parse } from "acorn";
import { minify } from "terser";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile } from "eqlc";
import { pruneMembers } from "../dist/compiler/bundle/prune-members.js";
import { detect } from "./support/run.js";

async function pruned(code) {
  const program = parse(code, { ecmaVersion: 2020 });
  pruneMembers(program, new Set(["a", "b"]));
  return (await minify(program, { parse: { spidermonkey: true }, compress: false, mangle: false, ecma: 2020 })).code;
}

test("a private member that nothing sets is undefined", async () => {
  assert.is(await pruned("f(o.a,o.a?.(g()).c,o.c);"), "f(void 0,void 0,o.c);");
  assert.is(await pruned("const{c,a}=o;"), "const a=void 0,{c}=o;");
  assert.is(await pruned("f({b:o.a,c:1},p.b);"), "f({c:1},void 0);");
  assert.is(await pruned("o.b=o.a;f(o.b);"), "void 0;f(void 0);");
});

test("a private member that nothing reads is not set", async () => {
  assert.is(await pruned("f({a:()=>1,c:2});o.b=g();"), "f({c:2});g();");
});

test("what may be set, be read or have an effect stays", async () => {
  const kept = ["o.a++;", "o.a+=1;", "[o.a]=p;", "[o.a=1]=p;", "[...o.a]=p;", "({c:o.a}=p);", "for(o.a of p);"];
  kept.push("f({a:g()});", "f(g().a);", "g().a=void 0;f(o.a);", "f(o[a]);", "const{a:x=1}=o;", "f({a:1},({a})=>a);");
  for (const code of kept) assert.is(await pruned(code), code);
});

test("a minified rule reads fields that have the short names of members", async () => {
  for (const ending of ["", "e", "t", "n"]) {
    const names = [..."abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"].map((letter) => letter + ending);
    const rule = `sequence [any where ${names.map((name) => `\`${name}\` == 1`).join(" and ")}] [any where true]`;
    const fields = Object.fromEntries(names.map((name) => [name, 1]));
    const events = [1, 2].map((time) => ({ ...fields, "@timestamp": time }));
    const { code } = await compile(rule, { minify: true, format: "iife" });
    assert.is(detect(runInNewContext(`${code}; eqlc`), events).length, 1);
  }
});

test.run();
