import { severities } from "../../compiler/basics/index.ts";
import type { Rule } from "../../runtime/types.ts";
import { type EventViewer, type Finding, rankOf } from "./finding.ts";

export interface FiredRule extends Pick<Rule, "id" | "name" | "severity"> {
  matches: number;
  hosts: number;
}

export interface HitHost {
  host: string;
  /** Different ones. */
  rules: number;
  matches: number;
  gravest?: string;
}

export interface Overview {
  matches: number;
  /** The gravest first. `none` is for the rules that have no known severity. */
  bySeverity: Record<string, number>;
  /** The gravest first. */
  rules: FiredRule[];
  /** Those with the most different rules first. */
  hosts: HitHost[];
  /** In epoch milliseconds. */
  first: number | null;
  last: number | null;
}

export interface Tally {
  add(finding: Finding): void;
  overview(): Overview;
}

const nameOfRank = (rank: number): string => severities[rank - 1] ?? "none";

export function createTally({ hostOf }: EventViewer): Tally {
  const byRule = new Map<Rule, { matches: number; hosts: Set<string> }>();
  const byHost = new Map<string, { matches: number; rules: Set<Rule> }>();
  let first: number | null = null;
  let last: number | null = null;

  function hostsOverview(): HitHost[] {
    const hosts = [...byHost].map(([host, { matches, rules }]) => {
      const rank = [...rules].reduce((most, { severity }) => Math.max(most, rankOf(severity)), 0);
      return { host, rules: rules.size, matches, gravest: severities[rank - 1] };
    });
    return hosts.sort((a, b) => b.rules - a.rules || rankOf(b.gravest) - rankOf(a.gravest) || b.matches - a.matches);
  }

  return {
    add({ match, rule, time }) {
      const ofRule = byRule.get(rule) ?? { matches: 0, hosts: new Set() };
      byRule.set(rule, ofRule);
      ofRule.matches++;
      for (const host of new Set(match.events.map((event) => (event === null ? "" : hostOf(event))))) {
        if (host === "") continue;
        const ofHost = byHost.get(host) ?? { matches: 0, rules: new Set() };
        byHost.set(host, ofHost);
        ofHost.matches++;
        ofHost.rules.add(rule);
        ofRule.hosts.add(host);
      }
      if (time === null) return;
      first = Math.min(first ?? time, time);
      last = Math.max(last ?? time, time);
    },
    overview() {
      const rules = [...byRule]
        .map(([{ id, name, severity }, { matches, hosts }]) => ({ id, name, severity, matches, hosts: hosts.size }))
        .sort((left, right) => rankOf(right.severity) - rankOf(left.severity) || right.matches - left.matches);
      const bySeverity: Overview["bySeverity"] = {};
      for (const { severity, matches } of rules) {
        const name = nameOfRank(rankOf(severity));
        bySeverity[name] = (bySeverity[name] ?? 0) + matches;
      }
      const matches = rules.reduce((sum, rule) => sum + rule.matches, 0);
      return { matches, bySeverity, rules, hosts: hostsOverview(), first, last };
    },
  };
}
