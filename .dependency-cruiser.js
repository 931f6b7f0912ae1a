// Imports run one way, types included. In each list, a folder may import only those before it.
const layers = {
  "": ["runtime/", "compiler/", "files/", "plugin/", "index.ts", "report/", "cli/"],
  "runtime/": [
    "types.ts",
    "collections/",
    "values/",
    "text/",
    "endgame/",
    "time/",
    "keys/",
    "select/",
    "stream/",
    "state/",
    "lineage/",
    "pipes/",
    "detector/",
    "search/",
    "pieces.ts",
    "index.ts",
  ],
  "compiler/": [
    "basics/",
    "diagnostics/",
    "sources/",
    "parse/",
    "patterns/",
    "ir/",
    "schema/",
    "dates/",
    "check/",
    "query-dsl/",
    "kibana/",
    "lint/",
    "analyze/",
    "options/",
    "plan/",
    "generate/",
    "bundle/",
    "evaluate/",
    "compile.ts",
    "index.ts",
  ],
  "compiler/check/": ["operands/", "functions/", "[^/]+$"],
  "files/": ["lazy.ts", "text/", "folders/", "rules/", "events/", "read-events.ts", "index.ts"],
};

const orderRules = Object.entries(layers).flatMap(([parent, names]) =>
  names.slice(0, -1).map((name, index) => ({
    name: "imports-run-one-way",
    from: { path: `^${parent}${name}` },
    to: { path: `^${parent}(${names.slice(index + 1).join("|")})` },
  })),
);

const listedRules = Object.entries(layers)
  .filter(([parent]) => parent !== "")
  .map(([parent, names]) => ({
    name: "every-folder-has-a-place-in-the-order",
    from: {},
    to: { path: `^${parent}`, pathNot: `^${parent}(${names.join("|")})` },
  }));

const otherRules = [
  {
    name: "rings-stay-within-one-folder",
    from: { path: "^(.*/)[^/]+$" },
    to: { circular: true, pathNot: "^$1[^/]+$" },
  },
  {
    name: "the-compiler-is-entered-by-its-front-doors",
    from: { pathNot: "^compiler/" },
    to: { path: "^compiler/", pathNot: "^compiler/([^/]+/|)index.ts$" },
  },
  {
    name: "files-is-entered-by-its-front-door",
    // The package's index.ts goes past it, so that importing eqlc loads no reader of events.
    from: { path: "^(cli|plugin)/" },
    to: { path: "^files/", pathNot: "^files/index.ts$" },
  },
  {
    name: "the-compiler-reads-no-file-of-a-user",
    from: { path: "^compiler/", pathNot: "^compiler/(schema/ecs.ts|generate/index.ts|bundle/)" },
    to: { path: "^(node:|)fs" },
  },
];

export default {
  forbidden: [...orderRules, ...listedRules, ...otherRules].map((rule) => ({ ...rule, severity: "error" })),
  options: { tsPreCompilationDeps: true, doNotFollow: { path: "node_modules" } },
};
