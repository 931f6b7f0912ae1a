// The workflow commands by which a step of GitHub Actions puts notes on lines.
import { printable, sentencesOf } from "../../compiler/diagnostics/index.ts";
import { diagnosticsOf, type Outcome, portablePath } from "./outcome.ts";

/** The runner also takes the older `##[name]` for a command, anywhere in a line. */
function escapedData(text: string): string {
  const lines = text.replaceAll("%", "%25").replaceAll("##[", "## [").split("\n");
  return lines.map(printable).join("%0A");
}

const escapedProperty = (text: string): string => escapedData(text).replaceAll(":", "%3A").replaceAll(",", "%2C");

export function asGithubCommands(outcome: Outcome): string {
  const commands = diagnosticsOf(outcome).map((diagnostic) => {
    const { severity, code, file, line, column, length } = diagnostic;
    const columns = length > 0 ? `,col=${column},endColumn=${column + length}` : "";
    const place = `file=${escapedProperty(portablePath(file))},line=${line}${columns}`;
    return `::${severity} ${place},title=${escapedProperty(code)}::${escapedData(sentencesOf(diagnostic))}\n`;
  });
  return commands.join("");
}
