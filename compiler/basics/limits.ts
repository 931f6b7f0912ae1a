/** Stated in docs/language.md. Each is far above what real rules need, and keeps a build quick. */
export const limits = {
  /** Characters in one rule. */
  ruleLength: 10_000_000,
  /** Bytes in one rule file. */
  fileSize: 64 * 1024 * 1024,
  /** Characters in one pattern. */
  patternLength: 30_000,
  /** Levels of parentheses, calls and operators. Flat `and` and `or` chains count as one. */
  nesting: 200,
  /** Parts of a field's path. */
  pathLength: 32,
  /** Mentions of fields in one test. */
  fieldsInTest: 100,
  /** Stages of a sequence or join, counting `runs`. */
  stages: 1000,
  /** Finding distinct events for a sample takes time that grows with the factorial of this. */
  sampleStages: 8,
  runs: 100,
  keys: 32,
  pipes: 100,
  /** Endgame's constants and macros. */
  definitions: 1000,
  /** In one rule, once its macros are expanded. */
  expressions: 1_000_000,
  automatonStates: 20_000,
} as const;
