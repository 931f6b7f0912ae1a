import type { Path } from "../../runtime/values/path.ts";
import type { Field } from "../ir/expression.ts";
import { type Code, js } from "./code.ts";
import { holderPathsOf, lookUp, viewOf } from "./lookup.ts";
import type { Scope } from "./scope.ts";

interface Demand {
  path: Path;
  nullValue?: unknown;
  readers: Map<Field["view"], Code>;
}

/** Fields of the event in hand, for modules in which many functions read them: a reader remembers each in a slot. */
export class RememberedFields {
  private readonly scope: Scope;
  private readonly demands = new Map<string, Demand>();
  private slots = 0;

  constructor(scope: Scope) {
    this.scope = scope;
  }

  /** The name of a function of the reader. */
  readerOf({ path, view, nullValue }: Pick<Field, "path" | "view" | "nullValue">): Code {
    const key = JSON.stringify(path);
    if (!this.demands.has(key)) {
      this.demands.set(key, { path, readers: new Map() });
      for (const holder of holderPathsOf(path)) if (holder.length > 0) this.readerOf({ path: holder, view: "whole" });
    }
    const demand = this.demands.get(key)!;
    const { readers } = demand;
    demand.nullValue ??= nullValue;
    if (!readers.has(view)) readers.set(view, this.scope.name([view === "whole" ? "find" : "read", ...path]));
    return readers.get(view)!;
  }

  /** Declares a function that computes its value at most once an event. */
  declare(name: Code, preparation: Code[], value: Code): Code {
    const { scope } = this;
    const slot = this.slots++;
    return scope.declareFunction(name, {
      parameters: [[js`reader`, scope.type("Reader")]],
      returns: scope.type("Found"),
      body: [
        js`if (${scope.runtime("isKnown")}(reader, ${slot})) return reader.values[${slot}];`,
        ...preparation,
        js`return ${scope.runtime("remember")}(reader, ${slot}, ${value});`,
      ],
    });
  }

  /** Declares the functions handed out, and gives the number of slots that they take. */
  finish(): number {
    const { scope } = this;
    for (const { path, readers, nullValue } of this.demands.values()) {
      const whole = readers.size > 1 ? this.readerOf({ path, view: "whole" }) : undefined;
      for (const [view, name] of readers) {
        const viewed = (found: Code): Code => viewOf(scope, { view, path, nullValue }, found, () => js`reader.event`);
        if (whole && view !== "whole") {
          this.declare(name, [], viewed(js`${whole}(reader)`));
          continue;
        }
        const holders = holderPathsOf(path).map((holder) => ({
          local:
            holder.length > 0
              ? scope.once(`holder ${holder.join(".")}`, () => scope.name([...holder, "object"]))
              : js`event`,
          value:
            holder.length > 0
              ? js`${this.readerOf({ path: holder, view: "whole" })}(reader)`
              : path.length > 1
                ? js`reader.dotted`
                : js`reader.event`,
        }));
        const found = lookUp(
          scope,
          "event",
          path,
          holders.map(({ local }) => local),
        );
        this.declare(
          name,
          holders.map(({ local, value }) => js`const ${local} = ${value};`),
          viewed(found),
        );
      }
    }
    return this.slots;
  }
}
