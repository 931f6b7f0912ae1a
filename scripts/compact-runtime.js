// Writes the copy of the runtime from which minified modules are made. A minifier must keep each `function`, since it
// cannot know that no caller uses `this` or `new`. None does here, and an arrow is some ten bytes shorter.
// Nor can it know that every `length` here is a count, which need not be compared with 0.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";

const { factory, SyntaxKind } = ts;

function constantOf({ modifiers, name, parameters, body }) {
  const arrow = factory.createArrowFunction(undefined, undefined, parameters, undefined, undefined, body);
  const variable = factory.createVariableDeclaration(name, undefined, undefined, arrow);
  return factory.createVariableStatement(
    modifiers,
    factory.createVariableDeclarationList([variable], ts.NodeFlags.Const),
  );
}

const isNumberConstant = (statement) =>
  ts.isVariableStatement(statement) &&
  statement.declarationList.declarations.every(({ initializer }) => initializer && ts.isNumericLiteral(initializer));

/** A function can be called above its declaration, so its constant goes up. Only numbers above it are put in line. */
function withArrows(statements) {
  const others = statements.filter((statement) => !ts.isFunctionDeclaration(statement) && !isNumberConstant(statement));
  return [
    ...statements.filter(isNumberConstant),
    ...statements.filter(ts.isFunctionDeclaration).map(constantOf),
    ...others,
  ];
}

const isLengthAgainstZero = (node, operator) =>
  ts.isBinaryExpression(node) &&
  node.operatorToken.kind === operator &&
  node.left.name?.text === "length" &&
  ts.isNumericLiteral(node.right) &&
  node.right.text === "0";

/** Does only the truth of the expression matter? */
function isCondition(node) {
  const { parent } = node;
  if (ts.isIfStatement(parent) || ts.isWhileStatement(parent)) return true;
  const isJoined = [SyntaxKind.AmpersandAmpersandToken, SyntaxKind.BarBarToken].includes(parent.operatorToken?.kind);
  return isJoined ? isCondition(parent) : parent.condition === node;
}

const compact = (context) =>
  function visit(original) {
    if (original.kind === SyntaxKind.ThisKeyword || original.asteriskToken) {
      throw new Error("The runtime must use neither `this` nor a generator, which an arrow cannot stand for");
    }
    const node = ts.visitEachChild(original, visit, context);
    if (isLengthAgainstZero(node, SyntaxKind.EqualsEqualsEqualsToken)) return factory.createLogicalNot(node.left);
    if (isLengthAgainstZero(node, SyntaxKind.GreaterThanToken) && isCondition(original)) return node.left;
    if (ts.isSourceFile(node)) return factory.updateSourceFile(node, withArrows(node.statements));
    return ts.isBlock(node) ? factory.updateBlock(node, withArrows(node.statements)) : node;
  };

/** Takes the names of the runtime's source files. */
export function writeCompactRuntime(sources, from, to) {
  const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ES2022 };
  for (const file of new Set(sources.map((source) => source.replace(/ts$/, "js")))) {
    const code = readFileSync(join(from, file), "utf8");
    const { outputText } = ts.transpileModule(code, { compilerOptions, transformers: { before: [compact] } });
    mkdirSync(dirname(join(to, file)), { recursive: true });
    writeFileSync(join(to, file), outputText);
  }
}
