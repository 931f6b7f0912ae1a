import { type Expression, type Field, fieldKey, type Root, visit } from "../ir/expression.ts";
import { type Code, identifier, join, js } from "./code.ts";
import type { Preloads } from "./lead.ts";
import { holderPathsOf, lookUp, viewOf } from "./lookup.ts";
import type { Scope } from "./scope.ts";

/** What a field's value is computed from. */
function sourcesOf(field: Field): Field[] {
  if (field.view !== "whole") return [{ ...field, view: "whole" }];
  return field.path.length === 0 ? [] : holderPathsOf(field.path).map((path) => ({ ...field, path }));
}

const ownerOf = (root: Root): string => ("index" in root ? `${root.kind}${root.index}` : root.kind);

/** Fields within one function. One that is used twice is kept in a constant, declared before its first statement. */
export class LocalFields {
  private readonly scope: Scope;
  private readonly uses = new Map<string, number>();
  private readonly locals = new Map<string, Code>();
  private readonly preloaded = new Map<string, Preloads>();
  private declarations: Code[] = [];

  constructor(scope: Scope, expressions: Expression[]) {
    this.scope = scope;
    for (const expression of expressions) visit(expression, (node) => node.kind === "field" && this.count(node));
  }

  /** Has a field, and the objects above it, looked up in line from loads that are already made. */
  usePreloads(field: Field, preloads: Preloads): void {
    const whole: Field = { ...field, view: "whole" };
    this.preloaded.set(fieldKey(whole), preloads);
    for (const holder of sourcesOf(whole)) {
      // A lookup in line names each of its holders twice.
      this.count(holder);
      if (holder.path.length > 0) this.usePreloads(holder, preloads);
    }
  }

  private count(field: Field): void {
    const uses = this.uses.get(fieldKey(field)) ?? 0;
    this.uses.set(fieldKey(field), uses + 1);
    if (uses === 0) for (const source of sourcesOf(field)) this.count(source);
  }

  read(field: Field): Code {
    const key = fieldKey(field);
    if (this.locals.has(key)) return this.locals.get(key)!;
    const value = this.compute(field);
    if (this.uses.get(key) === 1 || (field.path.length === 0 && field.view === "whole")) return value;
    const local = this.scope.once(`local ${key}`, () =>
      this.scope.name([...field.path, field.view === "whole" ? "object" : ""]),
    );
    this.declarations.push(js`const ${local} = ${value};`);
    this.locals.set(key, local);
    return local;
  }

  /** The declarations that the code read since the last call relies on. */
  takeDeclarations(): Code[] {
    const taken = this.declarations;
    this.declarations = [];
    return taken;
  }

  private compute(field: Field): Code {
    const { scope } = this;
    const { root, path, view } = field;
    const sources = sourcesOf(field).map((source) => this.read(source));
    if (view !== "whole") return viewOf(scope, field, sources[0], () => this.rootOf(root));
    if (path.length === 0) return this.rootOf(root);
    const preloads = this.preloaded.get(fieldKey(field));
    if (preloads) return lookUp(scope, ownerOf(root), path, sources, preloads);
    const holders = sources.map((_, index) => identifier(index === 0 ? "holder" : `outer${index}`));
    const find = scope.function(["find", ...path], {
      parameters: holders.map((holder) => [holder, scope.type("Found")]),
      returns: scope.type("Found"),
      body: [js`return ${lookUp(scope, ownerOf(root), path, holders)};`],
    });
    return js`${find}(${join(sources)})`;
  }

  private rootOf(root: Root): Code {
    if (root.kind === "stage") return js`((context.events[${root.index}] ?? null) as ${this.scope.type("Found")})`;
    return root.kind === "result" ? js`(context as unknown as ${this.scope.type("Found")})` : identifier(ownerOf(root));
  }
}
