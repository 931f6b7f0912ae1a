import { escapedClass, literalPattern } from "./code-set.ts";
import { decimalRange } from "./decimal-range.ts";
import { anyCharacter, anyString, type CodeSet, combine, type Pattern } from "./pattern.ts";
import { PatternScanner } from "./scanner.ts";

/** Parses Lucene's regular expressions, which match the whole text. */
export function parseLucene(text: string, ignoreCase: boolean): Pattern {
  if (text === "") return combine("sequence", []);
  const scanner = new PatternScanner(text, ignoreCase);
  const pattern = parseEither(scanner);
  if (!scanner.isDone) scanner.fail("a ) has no (");
  return pattern;
}

function parseEither(scanner: PatternScanner): Pattern {
  const parts = [parseBoth(scanner)];
  while (scanner.accept("|")) parts.push(parseBoth(scanner));
  return combine("either", parts);
}

function parseBoth(scanner: PatternScanner): Pattern {
  const parts = [parseSequence(scanner)];
  while (scanner.accept("&")) parts.push(parseSequence(scanner));
  return combine("both", parts);
}

/** As in Lucene, an operator in the place of the first item stands for itself. */
function parseSequence(scanner: PatternScanner): Pattern {
  const parts = [parseRepeats(scanner, parseComplement(scanner))];
  while (!scanner.isDone && !scanner.at("|") && !scanner.at("&") && !scanner.at(")")) {
    parts.push(parseRepeats(scanner, parseComplement(scanner)));
  }
  return combine("sequence", parts);
}

function parseRepeats(scanner: PatternScanner, part: Pattern): Pattern {
  const again = (min: number, max: number): Pattern =>
    scanner.nested(() => parseRepeats(scanner, scanner.repeat(part, min, max)));
  if (scanner.accept("?")) return again(0, 1);
  if (scanner.accept("*")) return again(0, Infinity);
  if (scanner.accept("+")) return again(1, Infinity);
  if (!scanner.at("{")) return part;
  const [, min, comma, max] =
    scanner.match(/\{(\d{1,9})(,(\d{0,9}))?\}/y) ??
    scanner.fail("{ starts a count such as {2,5}; write \\{ for the character");
  return again(Number(min), comma ? Number(max || Infinity) : Number(min));
}

function parseComplement(scanner: PatternScanner): Pattern {
  if (!scanner.accept("~")) return parseAtom(scanner);
  return { kind: "complement", part: scanner.nested(() => parseComplement(scanner)) };
}

function parseEscape(scanner: PatternScanner): string | CodeSet {
  const character = scanner.next();
  if (!/[a-z]/i.test(character)) return character;
  return (
    escapedClass(character) ??
    scanner.fail(`\\${character} is not in Lucene's syntax, which has \\d, \\w and \\s; write \\\\ for a backslash`)
  );
}

function parseAtom(scanner: PatternScanner): Pattern {
  const character = scanner.next();
  switch (character) {
    case ".":
      return anyCharacter;
    case "@":
      return anyString;
    case "#":
      return { kind: "set", set: [] };
    case "[":
      return scanner.characterClass(() => parseEscape(scanner));
    case '"': {
      const [, quoted] = scanner.match(/([^"]*)"/y) ?? scanner.fail('a " is never closed; write \\" for the character');
      return literalPattern(quoted, scanner.ignoreCase);
    }
    case "<": {
      const [, from, to] =
        scanner.match(/(\d{1,30})-(\d{1,30})>/y) ??
        scanner.fail("< starts a range such as <8-12>; write \\< for the character");
      return decimalRange(from, to);
    }
    case "(": {
      if (scanner.accept(")")) return combine("sequence", []);
      const group = scanner.nested(() => parseEither(scanner));
      return scanner.accept(")") ? group : scanner.fail("a ( is never closed");
    }
    default: {
      const meaning = character === "\\" ? parseEscape(scanner) : character;
      return typeof meaning === "string" ? literalPattern(meaning, scanner.ignoreCase) : { kind: "set", set: meaning };
    }
  }
}
