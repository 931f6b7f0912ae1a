import { type ReadOptions, scanEvents, withReadableTime } from "../../files/index.ts";
import { descriptionOf, positionOf, timestampPathOf } from "../../runtime/search/order.ts";
import type { GeneratedModule } from "../../runtime/types.ts";
import { readPath } from "../../runtime/values/path.ts";
import { Failure } from "../failure.ts";
import { toJson } from "../output/json.ts";
import { warn } from "../output/messages.ts";
import type { StatedMatch, TestCase } from "./test-file.ts";

const startOfCases = Date.UTC(2026, 0, 1);

async function eventsOf(module: GeneratedModule, { events }: TestCase, reading: ReadOptions): Promise<unknown[]> {
  const description = descriptionOf(module);
  if (typeof events !== "string") {
    const timestamp = timestampPathOf(description);
    const isTimed = events.some((event) => readPath(event, timestamp) !== null);
    const timeOf = (index: number): object =>
      isTimed ? {} : { [timestamp.join(".")]: new Date(startOfCases + index * 1000).toISOString() };
    return events.map((event, index) => withReadableTime({ ...event, ...timeOf(index) }, description));
  }
  const found: unknown[] = [];
  const problems: string[] = [];
  await scanEvents([events], description, {
    ...reading,
    onEvent: (event) => found.push(event),
    onProblem: (message) => problems.push(message),
    onWarning: warn,
    // A case's events need have no more fields than its rule reads.
    mayLackFields: true,
  });
  if (problems.length > 0 || found.length === 0) throw new Failure(problems[0] ?? `${events} holds no events`);
  return found;
}

function describe(match: StatedMatch): string {
  if (!Array.isArray(match)) return `count ${match.count}${match.keys.length > 0 ? ` of ${toJson(match.keys)}` : ""}`;
  return `${match.length > 1 ? "events" : "event"} ${match.map(String).join(", ")}`;
}

/** The lines of the difference between what the case states and what the rule finds, in any order. None if they agree. */
export async function runCase(
  module: GeneratedModule,
  ruleId: string,
  testCase: TestCase,
  reading: ReadOptions,
): Promise<string[]> {
  const events = await eventsOf(module, testCase, reading);
  const numbers = new Map(events.map((event, index) => [event, index + 1]));
  const found: string[] = [];
  const detector = module.createDetector({
    maxKeys: Infinity,
    maxLateness: Infinity,
    now: () => testCase.now ?? Date.now(),
    onMatch({ rule, kind, keys, count, events: matched }) {
      if (rule === ruleId)
        found.push(
          describe(kind === "count" ? { keys, count: count! } : matched.map((event) => numbers.get(event) ?? null)),
        );
    },
  });
  events.forEach(detector.push);
  detector.end();
  // Such a case would pass or fail for a reason that it does not show.
  const timestamp = timestampPathOf(descriptionOf(module));
  const untimed = events.findIndex(
    (event) => readPath(event, timestamp) !== "" && !positionOf(descriptionOf(module), event, 0).time,
  );
  if (untimed >= 0 && module.rules.find(({ id }) => id === ruleId)!.kind === "sequence") {
    throw new Failure(
      `${testCase.place}: Event ${untimed + 1} has no time that can be read. Give every event one in ISO 8601, or none; "" stands for an untimed event`,
    );
  }
  const absent = testCase.matches
    .map(describe)
    .filter((match) => !found.includes(match) || !found.splice(found.indexOf(match), 1));
  return [
    ...absent.map((match) => `- expected, but not found: ${match}`),
    ...found.map((match) => `+ found, but not expected: ${match}`),
  ];
}
