/** Spells out ISO 8601's shorter forms, such as `2026-03`, `2026-03-04T10Z` and `20260304T100000Z`, which modules do not read. */
export function completeIsoTime(text: string): string {
  return text
    .replace(/^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)/, "$1-$2-$3T$4:$5:$6")
    .replace(/^\d{4}-\d\d$/, "$&-01")
    .replace(/^\d{4}-\d\d-\d\dT\d\d(?=$|[Z+-])/, "$&:00");
}
