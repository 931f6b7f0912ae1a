import type { Path } from "../../runtime/values/path.ts";
import { js } from "./code.ts";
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

/** For one rule, which reads so few fields that it asks the event for each. A list of spellings is the least code. */
export function spelledReading(scope: Scope): FieldReading {
  return {
    read(field) {
      const { path } = field;
      if (!isPlainField(field) || path.length > longestSpelledPath) return findField(scope, field, js`reader.event`);
      const spellings = scope.constant([...path, "spellings"], js`${spellingsOf(path)}`);
      return js`${scope.runtime("readSpellings")}(reader, ${spellings})`;
    },
    createReader: () => scope.runtime("plainReader"),
  };
}
