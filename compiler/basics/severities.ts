/** From the least grave. Kibana has the last four. */
export const severities = ["informational", "low", "medium", "high", "critical"];
