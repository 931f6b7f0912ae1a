export const dialects = ["elasticsearch", "endgame"] as const;

export type Dialect = (typeof dialects)[number];

export const defaultFields: Record<Dialect, { categoryField: string; timestampField: string }> = {
  elasticsearch: { categoryField: "event.category", timestampField: "@timestamp" },
  endgame: { categoryField: "event_type", timestampField: "timestamp" },
};
