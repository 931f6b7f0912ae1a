// The wording of what is said about a file. Files with the same warning share one message.
import type { Description } from "../../runtime/detector/description.ts";
import { type Sighted, warningsOfFields } from "./field-watch.ts";
import type { ReadOptions } from "./options.ts";

export interface Reporters {
  /** Reading goes on after a problem. */
  onProblem(message: string): void;
  onWarning(message: string): void;
  /** Is told, after `onProblem`, when a file could not be read to its end. */
  onFailure?(): void;
}

export interface FileNotes {
  problem(path: string, message: string, line: number): void;
  warning(path: string, message: string): void;
  failure(path: string, reason: string): void;
  /** For a file that was read to its end. */
  close(path: string, sighted: Sighted): void;
  end(): void;
}

export const firstOf = (names: string[]): string =>
  names.length > 1 ? `${names[0]} and ${names.length - 1} more` : names[0];

const nameOf = (path: string): string => (path === "-" ? "<stdin>" : path);

export function createFileNotes(
  description: Description,
  { eventsAt, onProblem, onWarning, onFailure }: ReadOptions & Reporters,
): FileNotes {
  const filesByWarning = new Map<string, string[]>();
  return {
    problem: (path, message, line) => onProblem(`${nameOf(path)}:${line}: ${message}`),
    warning: (path, message) => onWarning(`${nameOf(path)}: ${message}`),
    failure(path, reason) {
      onProblem(`Cannot read ${nameOf(path)}: ${reason}`);
      onFailure?.();
    },
    close(path, sighted) {
      const lacksList = eventsAt !== undefined && !sighted.hasNamedList;
      const ofList = lacksList ? [`It has no list ${eventsAt}, which --events-at names`] : [];
      for (const warning of [...ofList, ...warningsOfFields(description, sighted)]) {
        const names = filesByWarning.get(warning) ?? [];
        names.push(nameOf(path));
        filesByWarning.set(warning, names);
      }
    },
    end() {
      for (const [warning, names] of filesByWarning) onWarning(`${firstOf(names)}: ${warning}`);
    },
  };
}
