import { escapedClass, literalPattern } from "./code-set.ts";
import { anyCharacter, anyString, type Boundary, type CodeSet, combine, type Pattern } from "./pattern.ts";
import { PatternScanner } from "./scanner.ts";

const controls: Record<string, string> = { a: "\x07", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };
const boundaries: [string, Boundary][] = [
  ["^", "start"],
  ["\\A", "start"],
  ["$", "lineEnd"],
  ["\\Z", "end"],
  ["\\b", "word"],
  ["\\B", "notWord"],
];

/** Parses Python's regular expressions, as far as an automaton can run them. They match at the start of the text. */
export function parsePython(text: string, ignoreCase: boolean): Pattern {
  const scanner = new PatternScanner(text, ignoreCase);
  // These flags are always on.
  scanner.match(/\(\?[isu]+\)/y);
  const pattern = parseAlternatives(scanner);
  if (!scanner.isDone) scanner.fail("a ) has no (");
  return combine("sequence", [pattern, anyString]);
}

function parseAlternatives(scanner: PatternScanner): Pattern {
  const alternatives: Pattern[] = [];
  do {
    const parts: Pattern[] = [];
    while (!scanner.isDone && !scanner.at("|") && !scanner.at(")")) parts.push(parseQuantified(scanner));
    alternatives.push(combine("sequence", parts));
  } while (scanner.accept("|"));
  return combine("either", alternatives);
}

function parseQuantified(scanner: PatternScanner): Pattern {
  const part = parseItem(scanner);
  // Whether a repeat is lazy does not change whether there is a match.
  const found = scanner.match(/(?:([?*+])|\{(?=[\d,])(\d{0,9})(,(\d{0,9}))?\})\??/y);
  if (!found) return part;
  const [, sign, min, comma, max] = found;
  if (sign) return scanner.repeat(part, sign === "+" ? 1 : 0, sign === "?" ? 1 : Infinity);
  return scanner.repeat(part, Number(min), comma ? Number(max || Infinity) : Number(min));
}

function parseEscaped(scanner: PatternScanner): string | CodeSet {
  const code = scanner.match(
    /x([0-9a-fA-F]{2})|u([0-9a-fA-F]{4})|U00(0[0-9a-fA-F]{5}|10[0-9a-fA-F]{4})|(0[0-7]{0,2})/y,
  );
  if (code) {
    const [, twoDigits, fourDigits, eightDigits, octal] = code;
    return String.fromCodePoint(octal ? parseInt(octal, 8) : parseInt(twoDigits ?? fourDigits ?? eightDigits, 16));
  }
  const character = scanner.next();
  if (/\d/.test(character)) scanner.fail("a back-reference cannot be matched in linear time");
  if (!/[a-z]/i.test(character)) return character;
  return controls[character] ?? escapedClass(character) ?? scanner.fail(`\\${character} is not a known escape`);
}

function parseItem(scanner: PatternScanner): Pattern {
  for (const [text, boundary] of boundaries) if (scanner.accept(text)) return { kind: "boundary", boundary };
  const character = scanner.next();
  if (character === ".") return anyCharacter;
  if (character === "[") return scanner.characterClass(() => (scanner.accept("b") ? "\b" : parseEscaped(scanner)));
  if ("*+?".includes(character)) scanner.fail(`${character} has nothing to repeat`);
  if (character === "(") {
    if (!scanner.match(/\?:|\?P<\w+>/y) && scanner.at("?"))
      scanner.fail("look-around, back-references and local flags are not supported");
    const group = scanner.nested(() => parseAlternatives(scanner));
    return scanner.accept(")") ? group : scanner.fail("a ( is never closed");
  }
  const meaning = character === "\\" ? parseEscaped(scanner) : character;
  return typeof meaning === "string" ? literalPattern(meaning, scanner.ignoreCase) : { kind: "set", set: meaning };
}
