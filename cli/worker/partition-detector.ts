import { isRecord } from "../../compiler/basics/index.ts";
import { decodeText, parseJson, withReadableTime } from "../../files/index.ts";
import { descriptionOf, positionOf } from "../../runtime/search/order.ts";
import type { Detector, DetectorStats, GeneratedModule, Match, Rule } from "../../runtime/types.ts";
import type { DetectorFlags } from "../flags.ts";
import { aboutRule } from "../findings/finding.ts";
import { toJson } from "../output/json.ts";
import type { Checkpoint } from "./checkpoint.ts";
import { messageIdOf, type Outgoing } from "./outgoing.ts";

/** Each event carries its message's place under this key, which lasts through snapshots and gives a match its id. */
const originKey = "\0origin";

type Origin = [sequence: number, storedAt: number, asWritten?: object];
type Marked = Record<string, unknown> & { [originKey]: Origin };

function originOf(event: unknown): { sequence: number; storedAt: number; asWritten: object } | null {
  const origin = (event as Marked | null)?.[originKey];
  if (!origin) return null;
  const [sequence, storedAt, asWritten = event as object] = origin;
  return { sequence, storedAt, asWritten };
}

/** An event that is dated further than this after its storing tells nothing of the time. */
const believedSkewMs = 60_000;

/** A detector that takes messages, and gives matches whose ids are the same on every replay. */
export class PartitionDetector {
  private readonly module: GeneratedModule;
  private readonly rulesById: Map<string, Rule>;
  private readonly options: DetectorFlags;
  private readonly idPrefix: string;
  private detector: Detector;
  /** Kept only for a module that has no `elapse`. */
  private eventTime: number | null;
  readonly outbox: Outgoing[];

  constructor(
    module: GeneratedModule,
    options: DetectorFlags,
    idPrefix: string,
    { state, eventTime, unpublished }: Checkpoint,
  ) {
    this.module = module;
    this.rulesById = new Map(module.rules.map((rule) => [rule.id, rule]));
    this.options = options;
    this.idPrefix = idPrefix;
    this.eventTime = eventTime;
    this.outbox = unpublished;
    this.detector = this.start(state);
    // From the first call on, a detector leaves silence to its caller. Until then a backlog could pass for it.
    if (this.canElapse) this.elapse(0);
  }

  /** Modules outlive the eqlc that built them, and the first had no `elapse`. */
  get canElapse(): boolean {
    return "elapse" in this.detector;
  }

  elapse(ms: number): void {
    this.detector.elapse(ms);
  }

  private start(state: string | undefined): Detector {
    const { maxKeys, maxLateness, maxSilence, maxSamplesPerKey } = this.options;
    return this.module.createDetector({
      maxKeys,
      maxLateness,
      maxSilence,
      maxSamplesPerKey,
      state,
      onMatch: (match) => this.outbox.push(this.outgoingOf(match)),
    });
  }

  private outgoingOf(match: Match): Outgoing {
    const origins = match.events.map(originOf);
    const places = origins.map((origin) => origin && [origin.sequence, origin.storedAt]);
    const id = messageIdOf(this.idPrefix, match.rule, toJson([match.keys, places]));
    const events = origins.map((origin) => origin && { ...origin.asWritten, [originKey]: undefined });
    const streamSequences = origins.map((origin) => origin && origin.sequence);
    const rule = this.rulesById.get(match.rule);
    return { id, body: toJson({ ...match, events, ...(rule && aboutRule(rule)) }), streamSequences };
  }

  /** Gives the reason if the message is no event. */
  push(data: Uint8Array, sequence: number, storedAt: number): string | undefined {
    let written;
    try {
      written = parseJson(decodeText(Buffer.from(data.buffer, data.byteOffset, data.length)));
    } catch (error) {
      return `not JSON: ${(error as Error).message}`;
    }
    if (!isRecord(written)) return "not a JSON object";
    const description = descriptionOf(this.module);
    const event = withReadableTime(written, description);
    event[originKey] = event === written ? [sequence, storedAt] : [sequence, storedAt, written];
    if (!this.canElapse) this.noteEventTime(event, storedAt);
    this.detector.push(event);
    return undefined;
  }

  private noteEventTime(event: unknown, storedAt: number): void {
    const time = positionOf(descriptionOf(this.module), event, 0).time?.ms ?? Infinity;
    if (time <= storedAt + believedSkewMs) this.eventTime = Math.max(this.eventTime ?? time, time);
  }

  /**
   * Moves event time on by the quiet that has passed, but only if that releases a match: otherwise it would just make
   * the next events late. So it is tried on a copy. True if it did.
   */
  advanceBy(quietMs: number): boolean {
    if (this.eventTime === null || this.stats().pending === 0) return false;
    const copy = this.start(this.detector.snapshot());
    const before = this.outbox.length;
    copy.advance(this.eventTime + quietMs);
    if (this.outbox.length === before) return false;
    this.detector = copy;
    this.eventTime += quietMs;
    return true;
  }

  checkpoint(position: number): Checkpoint {
    return { position, eventTime: this.eventTime, state: this.detector.snapshot(), unpublished: [...this.outbox] };
  }

  stats(): DetectorStats {
    return this.detector.stats();
  }

  get discardedRules(): readonly string[] {
    return this.detector.discardedRules;
  }
}
