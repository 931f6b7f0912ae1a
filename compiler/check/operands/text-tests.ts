import { parseBlock } from "../../../runtime/values/address.ts";
import { limits } from "../../basics/limits.ts";
import { checkLimit, Problem } from "../../diagnostics/problem.ts";
import { call, constant, isNull, literalPatternOf, textTest } from "../../ir/build.ts";
import type { Expression, TextPattern } from "../../ir/expression.ts";
import { parseLucene } from "../../patterns/lucene.ts";
import { withPatternErrorsAt } from "../../patterns/pattern.ts";
import { compileRegex } from "../../patterns/regex.ts";
import { anyTest, withoutNulls } from "./comparison.ts";
import { isEndgame } from "./environment.ts";
import { asText, folded, isCaseless, type Operand } from "./operand.ts";

/** Tests a subject against each operand: by a pattern if that is a literal, else by what `otherwise` gives. */
function testEach(
  subject: Operand,
  operands: Operand[],
  patternsOf: (text: string, operand: Operand) => TextPattern[],
  otherwise: (subject: Expression, operand: Operand) => Expression,
): Expression {
  // The patterns for a `.caseless` field ignore case themselves.
  const text = isCaseless(subject.value) ? subject.value : asText(subject);
  const listed = isEndgame(subject.environment) ? operands : withoutNulls(operands);
  const tests = listed.map((operand) => {
    const value = asText(operand);
    if (value.kind !== "constant") return otherwise(text, operand);
    if (isNull(value)) return constant(null);
    checkLimit(`${value.value}`.length, limits.patternLength, "characters in a pattern", operand.node);
    return textTest(
      text,
      withPatternErrorsAt(operand.node, () => patternsOf(`${value.value}`, operand)),
    );
  });
  return tests.length > 0 ? anyTest(text, tests) : constant(null);
}

const dynamicTests = {
  prefix: "valueStartsWith",
  suffix: "valueEndsWith",
  contains: "valueContains",
  wildcard: "valueIsLike",
} as const;

export function checkLiteralTest(
  kind: keyof typeof dynamicTests,
  subject: Operand,
  operands: Operand[],
  isWrittenCaseless: boolean,
): Expression {
  const ignoreCase = isWrittenCaseless || [subject, ...operands].some(({ value }) => isCaseless(value));
  return testEach(
    subject,
    operands,
    // As in Elasticsearch, nothing contains the empty string.
    (text) =>
      kind === "contains" && text === "" && !isEndgame(subject.environment)
        ? []
        : [literalPatternOf(kind, text, ignoreCase)],
    (text, operand) =>
      call(dynamicTests[kind], "boolean", [folded(text, ignoreCase), folded(asText(operand), ignoreCase)]),
  );
}

export function checkRegexTest(
  subject: Operand,
  operands: Operand[],
  isWrittenCaseless: boolean,
  parse = parseLucene,
): Expression {
  const ignoreCase = isWrittenCaseless || isCaseless(subject.value);
  const patternsOf = (text: string): TextPattern[] => [
    { kind: "regex", regex: compileRegex(parse(text, ignoreCase), ignoreCase) },
  ];
  return testEach(subject, operands, patternsOf, (_, { node }) => {
    throw new Problem("literal-needed", node, "a string");
  });
}

export function checkBlockTest(subject: Operand, operands: Operand[]): Expression {
  function patternsOf(text: string, { node }: Operand): TextPattern[] {
    const ranges = parseBlock(text);
    if (!ranges) throw new Problem("invalid-block", node, `"${text}"`);
    return [{ kind: "blocks", ranges }];
  }
  return testEach(subject, operands, patternsOf, (address, { value }) =>
    call("isInBlock", "boolean", [address, value]),
  );
}
