import type { Path } from "../../runtime/values/path.ts";
import { type Code, js } from "./code.ts";
import type { FieldReading } from "./context.ts";
import { findField } from "./find-field.ts";
import type { Scope } from "./scope.ts";
import { isPlainField } from "./slots.ts";

/** Each name of a path doubles its spellings. */
const longestSpelledPath = 4;

/** The nested spelling comes first. */
function spellingsOf(path: Path): string[][] {
  if (path.length === 0) return [[]];
  return path.flatMap((_, last) =>
    spellingsOf(path.slice(last + 1)).map((rest) => [path.slice(0, last + 1).join("."), ...rest]),
  );
}

function lookUp(scope: Scope, path: Path): Code {
  const [outer, inner] = path;
  const dotted = path.join(".");
  if (path.length === 1) return js`${scope.runtime("ownValue")}(event, ${outer}, event[${outer}])`;
  if (path.length === 2) {
    const nested = js`${outer}, event[${outer}], ${inner}, event[${outer}]?.[${inner}]`;
    return js`${scope.runtime("nestedOrDotted")}(event, ${nested}, ${dotted}, event[${dotted}])`;
  }
  return js`${scope.runtime("anySpelling")}(event, ${scope.constant([...path, "spellings"], js`${spellingsOf(path)}`)})`;
}

/** For one rule, which reads so few fields that it asks the event for each. This takes less code than `findField`. */
export function spelledReading(scope: Scope): FieldReading {
  return {
    read(field) {
      const { path } = field;
      if (!isPlainField(field) || path.length > longestSpelledPath) return findField(scope, field, js`reader.event`);
      const find = js`(event: Record<string, ${scope.type("Found")}>) => ${lookUp(scope, path)}`;
      return js`${scope.runtime("readField")}(reader, ${scope.constant(["find", ...path], find)})`;
    },
    createReader: () => scope.runtime("plainReader"),
  };
}
