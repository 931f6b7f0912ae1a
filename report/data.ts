// What the command puts into the page. Every text has had its invisible characters written out.

export interface ReportStage {
  /** As it stands in the rule, where that is known. */
  eql?: string;
  /** The fields that the stage reads. */
  fields: string[];
}

export interface ReportRule {
  id: string;
  name: string;
  kind: string;
  /** An index into `severities`. */
  rank: number;
  techniques: string[];
  eql?: string;
  /** For each event of a match. Empty for a built module. */
  stages: ReportStage[];
  /** Of the whole run, also where the page keeps fewer. */
  matches: number;
  hosts: number;
}

/** A row of the table. `rule` and `hosts` are indexes, and the first host is that of the last event. */
export type Row = [rule: number, time: number | null, hosts: number[], detail: string];

export interface ReportEvent {
  time: number | null;
  host: string;
  detail: string;
  fields: [name: string, value: string][];
  /** With --explain. */
  held?: string[];
}

/** What a row opens to. Null stands for a `![..]` stage. */
export type Details = (ReportEvent | null)[];

export interface ReportData {
  version: string;
  madeAt: number;
  searched: {
    rules: string[];
    inputs: string[];
    choices: string[];
    ruleCount: number;
    events: number;
    skipped: number;
  };
  caveats: string[];
  /** From the least grave. The first is for rules that have none. */
  severities: string[];
  /** Of the whole run. */
  matches: number;
  rules: ReportRule[];
  /** Those with the most different rules first. */
  hosts: { name: string; rules: number }[];
  rows: Row[];
  /** The details come in blocks of this many rows, so that a row is opened without unpacking them all. */
  rowsInBlock: number;
}
