import { Option } from "commander";
import { asGithubCommands } from "./github.ts";
import { asJunit } from "./junit.ts";
import { asSarif } from "./sarif.ts";

export { type Checked, checkedRules } from "./outcome.ts";

export const reporters = { sarif: asSarif, github: asGithubCommands, junit: asJunit };

export type ReporterName = keyof typeof reporters;

export const reporterOption = (): Option =>
  new Option("--reporter <format>", "print the results for a CI service").choices(Object.keys(reporters));
