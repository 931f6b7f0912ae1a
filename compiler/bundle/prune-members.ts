// A bundler drops the functions that a module does not use, but not the members of its objects. All uses of a private
// name are within the module, so a member that nothing sets is undefined, and one that nothing reads need not be set.
import type { Expression, Node, ObjectPattern, Program, VariableDeclarator } from "estree";
import { walk } from "estree-walker";

type NodeTest = (node: Node) => boolean;

function memberNameOf(node: Node): string | undefined {
  if (node.type !== "MemberExpression" && node.type !== "Property") return undefined;
  const key = node.type === "Property" ? node.key : node.property;
  return !node.computed && key.type === "Identifier" ? key.name : undefined;
}

/** Can it be left out? The runtime has no getters. */
function isInert(node: Node): boolean {
  if (node.type === "MemberExpression") return isInert(node.object) && isInert(node.property);
  if (node.type === "UnaryExpression") return node.operator === "void" && isInert(node.argument);
  if (node.type === "ArrayExpression") return node.elements.every((element) => !element || isInert(element));
  return ["Identifier", "Literal", "ArrowFunctionExpression", "FunctionExpression"].includes(node.type);
}

const isUndefined = (node: Node): boolean => node.type === "UnaryExpression" && isInert(node);

function undefinedNode(): Expression {
  return { type: "UnaryExpression", operator: "void", prefix: true, argument: { type: "Literal", value: 0 } };
}

/** The places of a member that is written to as well as read, as in `a.b++` and `[a.b] = c`. */
function isWrittenIn(parent: Node, place: unknown): boolean {
  if (place === "left") return parent.type !== "BinaryExpression" && parent.type !== "LogicalExpression";
  return ["UpdateExpression", "ArrayPattern", "RestElement"].includes(parent.type);
}

function usesIn(program: Program): { read: Set<string>; set: Set<string> } {
  const read = new Set<string>();
  const set = new Set<string>();
  const patternTargets = new Set<Node>();
  walk(program, {
    enter(node, parent, place) {
      if (node.type === "Property" && parent?.type === "ObjectPattern") patternTargets.add(node.value);
      const name = memberNameOf(node);
      if (name === undefined || !parent) return;
      if (node.type === "Property" && parent.type === "ObjectExpression") {
        if (!isUndefined(node.value)) set.add(name);
      } else if (parent.type === "AssignmentExpression" && parent.operator === "=" && place === "left") {
        if (!isUndefined(parent.right) || !isInert(node)) set.add(name);
      } else {
        read.add(name);
        if (isWrittenIn(parent, place) || patternTargets.has(node)) set.add(name);
      }
    },
  });
  return { read, set };
}

/** As in `stage.fork?.(run)`, where the member's absence ends the chain. */
function leadsThrough(node: Node, isUnset: NodeTest): boolean {
  if (node.type === "CallExpression") return leadsThrough(node.callee, isUnset);
  return node.type === "MemberExpression" && (isUnset(node) ? isInert(node) : leadsThrough(node.object, isUnset));
}

/** `{ a, b } = c` becomes `b = undefined, { a } = c`. */
function withoutUnset(declarator: VariableDeclarator, isUnset: NodeTest): VariableDeclarator[] {
  const { id, init } = declarator;
  if (id.type !== "ObjectPattern" || !init) return [declarator];
  const kept: ObjectPattern["properties"] = [];
  const apart: VariableDeclarator[] = [];
  for (const property of id.properties) {
    if (property.type === "Property" && property.value.type === "Identifier" && isUnset(property)) {
      apart.push({ ...declarator, id: property.value, init: undefinedNode() });
    } else {
      kept.push(property);
    }
  }
  return [...apart, { ...declarator, id: { ...id, properties: kept } }];
}

function pruneOnce(program: Program, unset: Set<string>, unread: Set<string>): void {
  const isUnset: NodeTest = (node) => unset.has(memberNameOf(node) ?? "");
  const isNeedless: NodeTest = (node) => isUnset(node) || unread.has(memberNameOf(node) ?? "");
  walk(program, {
    enter(node, parent) {
      if (node.type === "ChainExpression" && leadsThrough(node.expression, isUnset)) {
        this.replace(undefinedNode());
      } else if (node.type === "MemberExpression" && isUnset(node) && isInert(node)) {
        this.replace(undefinedNode());
      } else if (node.type === "AssignmentExpression" && isNeedless(node.left) && isInert(node.left)) {
        this.replace(node.right);
      } else if (node.type === "Property" && parent?.type === "ObjectExpression") {
        if (isNeedless(node) && isInert(node.value)) this.remove();
      } else if (node.type === "VariableDeclaration") {
        node.declarations = node.declarations.flatMap((declarator) => withoutUnset(declarator, isUnset));
      }
    },
  });
}

/** Changes the program in place. A minifier can then drop the code that depended on those members. */
export function pruneMembers(program: Program, privateNames: Set<string>): void {
  // One member's absence can show another's, as in `{ a: b.c }`.
  for (let needless = 0; ;) {
    const { read, set } = usesIn(program);
    const unset = new Set([...privateNames].filter((name) => !set.has(name)));
    const unread = new Set([...privateNames].filter((name) => !read.has(name)));
    if (unset.size + unread.size === needless) return;
    needless = unset.size + unread.size;
    pruneOnce(program, unset, unread);
  }
}
