// Reads a page of the manual into examples. docs/contributing.md describes the kinds of block.
const fence = /^ *(`{3,}|~{3,})(.*)\n([^]*?)^ *\1$/gm;

function blocksOf(page) {
  return [...page.matchAll(fence)].map(({ 0: whole, 1: ticks, 2: info, 3: text, index }) => {
    const before = page.slice(0, index);
    const [language] = info.split(" ");
    const marks = [...info.slice(language.length).matchAll(/([\w-]+)(?:="([^"]*)"|=(\S+))?/g)];
    return {
      language,
      text,
      marks: Object.fromEntries(marks.map(([, name, quoted, bare]) => [name, quoted ?? bare ?? true])),
      file: /`([\w./-]+\.\w+)`:\n\n$/.exec(before)?.[1],
      line: before.split("\n").length,
      offset: index + whole.indexOf(ticks) + ticks.length + info.length + 1,
    };
  });
}

function exampleOf(block, next) {
  const { language, marks, file } = block;
  if (typeof marks["not-run"] === "string" && marks["not-run"] !== "") return { kind: "notRun", block };
  if (marks.excerpt) return { kind: "excerpt", block };
  if (language === "console" && block.text.startsWith("$ ")) return { kind: "session", block };
  if (language === "js" && next?.marks.output) return { kind: "script", block, result: next };
  if (language === "eql" && next?.marks.events) return { kind: "query", block, result: next };
  if (file) return { kind: "file", block };
  throw new Error(`Line ${block.line}: nothing runs this block. Give it a result, or mark it not-run="the reason"`);
}

/** By its own name or its folder's, in a later block. */
function isUsed({ file, line }, blocks) {
  const names = [file, file.split("/")[0]];
  return blocks.some((other) => other.line > line && names.some((name) => other.text.includes(name)));
}

/** Throws for a block that is neither run nor marked. */
export function examplesOf(page) {
  if (/\n\n {4}\S/.test(page.replace(fence, ""))) throw new Error("Nothing runs an indented block. Put it in a fence");
  const blocks = blocksOf(page);
  const examples = [];
  for (const [index, block] of blocks.entries()) {
    if (examples.at(-1)?.result !== block) examples.push(exampleOf(block, blocks[index + 1]));
  }
  const run = examples.filter(({ kind }) => kind !== "notRun").map(({ block }) => block);
  const unused = examples.find(({ kind, block }) => kind === "file" && !isUsed(block, run));
  if (unused) throw new Error(`Line ${unused.block.line}: no example uses ${unused.block.file}`);
  return examples;
}

export function proseOf(page) {
  return page.replace(fence, "");
}
