import { test } from "uvu";
import * as assert from "uvu/assert";
import { load } from "eqlc";
import { numbered, watch } from "./support/run.js";

const pairs = await load("sequence by k with maxspan=10s [any where s == 1] [any where s == 2]");
const absences = await load("sequence by k with maxspan=10s [any where s == 1] ![any where s == 2]");
const from = (id, t, fields = {}) => numbered([{ t, host: { id }, ...fields }])[0];
const opening = (host, t = 0) => from(host, t, { k: 1, s: 1 });
const closing = (host, t) => from(host, t, { k: 1, s: 2, id: 2 });

function tick(detector, seconds) {
  for (let second = 0; second < seconds; second++) detector.elapse(1000);
}

test("another host's clock closes no window", () => {
  const { detector, found } = watch(absences);
  [opening("a"), from("b", 300), from("b", 301), closing("a", 3), from("a", 20)].forEach(detector.push);
  assert.equal(found, []);
});

test("a gap between the events of two hosts waits for the clock of the first", async () => {
  const module = await load("sequence by k with maxspan=1m [any where s == 1] ![any where s == 3] [any where s == 2]");
  for (const [next, expected] of [
    [from("a", 2, { k: 1, s: 3 }), []],
    [from("a", 2), [[1, null, 2]]],
  ]) {
    const { detector, found } = watch(module);
    [opening("a"), closing("b", 5), next].forEach(detector.push);
    assert.equal(found, []);
    detector.push(from("a", 6));
    assert.equal(found, expected);
  }
});

test("evidence that overtakes its opening event on a shared key raises no alert", () => {
  const { detector, found } = watch(absences);
  [closing("b", 3), opening("a")].forEach(detector.push);
  detector.end();
  assert.equal([found, detector.stats().late], [[], 1]);
});

test("elapse closes the window of a host that is switched off, whatever its clock reads", () => {
  for (const t of [0, 3e8, -3e8]) {
    const { detector, found } = watch(absences, { maxLateness: 2000 });
    detector.push(opening("a", t));
    // The first tick is the one in which the host sent.
    tick(detector, 13);
    assert.equal(found, []);
    tick(detector, 1);
    assert.equal(found, [[1, null]]);
  }
});

test("a wrongly dated event that a tick has released raises no alert once its source carries on", () => {
  const { detector, found } = watch(absences);
  [opening("a"), opening("a", 3e8)].forEach(detector.push);
  tick(detector, 2);
  detector.push(closing("a", 3));
  tick(detector, 60);
  assert.equal([found, detector.stats().untimed], [[], 1]);
});

test("elapse does not move a host that sends", () => {
  const { detector, found } = watch(absences);
  detector.push(opening("a"));
  for (let second = 1; second < 100; second++) {
    detector.push(from("a", second / 100));
    detector.elapse(1000);
  }
  assert.equal(found, []);
});

test("a partial match waits out maxSilence for a slow agent, and no longer", () => {
  for (const [seconds, expected] of [
    [59, [[1, 2]]],
    [62, []],
  ]) {
    const { detector, found } = watch(pairs, { maxSilence: 60_000 });
    detector.push(opening("a"));
    tick(detector, seconds);
    detector.push(closing("a", 3));
    assert.equal([found, detector.stats().late], [expected, 0]);
  }
});

/** Each of the hosts sends once a minute, from and to these minutes. */
function sendAll(detector, hosts, first, last, offset = 0) {
  for (let minute = first; minute <= last; minute++)
    for (const host of hosts) detector.push(from(host, offset + minute * 60));
}

test("with no ticks, a host is moved on once most of the others have gone an hour further", () => {
  for (const t of [0, 3e8]) {
    const { detector, found } = watch(absences);
    sendAll(detector, ["b", "c", "d"], -30, 0);
    detector.push(opening("a", t));
    sendAll(detector, ["b", "c", "d"], 1, 59);
    assert.equal(found, []);
    sendAll(detector, ["b", "c", "d"], 60, 66);
    assert.equal(found, [[1, null]]);
  }
});

test("hosts that stop after hours of sending are each moved on an hour later, across a snapshot too", () => {
  const before = watch(absences);
  sendAll(before.detector, ["a", "b", "c", "d", "e"], 0, 300);
  before.detector.push(opening("a", 300 * 60));
  sendAll(before.detector, ["b", "c", "d", "e"], 301, 330);
  before.detector.push(from("b", 330 * 60, { k: 2, s: 1 }));
  const { detector, found } = watch(absences, { state: before.detector.snapshot() });
  const foundBy = (first, last) => (sendAll(detector, ["c", "d", "e"], first, last), found.length);
  assert.equal([foundBy(331, 359), foundBy(360, 366), foundBy(367, 389), foundBy(390, 396)], [0, 1, 1, 2]);
});

test("the hosts that are left move on the many that were switched off", () => {
  const { detector, found } = watch(absences);
  for (let host = 0; host < 500; host++) detector.push(from(`off-${host}`, 0, { k: host, s: 1 }));
  sendAll(detector, ["b"], 1, 66);
  assert.is(found.length, 500);
});

test("one host that uploads a backlog, runs fast or leaps moves no other on", () => {
  const disturbances = [
    (detector) => sendAll(detector, ["laptop"], -1440, 0),
    (detector) => [0, 3e8, 3e8 + 1].forEach((t) => detector.push(from("b", t))),
    (detector) => {
      for (let minute = 0; minute < 300; minute++) {
        detector.push(from("fast", minute * 60));
        if (minute % 20 === 0) sendAll(detector, ["b", "c"], 0, 0);
      }
    },
  ];
  for (const disturb of disturbances) {
    const { detector, found } = watch(absences);
    sendAll(detector, ["b", "c"], 0, 0);
    detector.push(opening("a"));
    disturb(detector);
    assert.equal(found, []);
  }
});

test("one host's backlog does not move on the only other host", () => {
  const { detector, found } = watch(absences);
  detector.push(opening("a"));
  sendAll(detector, ["laptop"], -1440, 0);
  assert.equal(found, []);
});

test("a host whose events are hours apart gets each alert two events later, and keeps no old state", () => {
  const { detector, found } = watch(absences);
  const alerts = [];
  for (let k = 0; k < 6; k++) {
    detector.push(from("a", k * 7200, { k, s: 1 }));
    alerts.push(found.length);
  }
  assert.equal([alerts, detector.stats().pending], [[0, 0, 1, 2, 3, 4], 2]);
});

test("stop applies what waits, and counts the open windows in the place of releasing them", async () => {
  const module = await load([
    "sequence by k with maxspan=10s [any where s == 1] ![any where s == 2]",
    "any where true | count",
  ]);
  const matches = [];
  const detector = module.createDetector({ maxLateness: 5000, onMatch: (match) => matches.push(match) });
  [opening("a"), closing("a", 1), from("a", 2, { k: 2, s: 1 })].forEach(detector.push);
  assert.equal([detector.stop(), matches.map(({ count }) => count), detector.stats().pending], [1, [3], 0]);
});

test("two events that come against the order of their tiebreaker are counted, or put in order", async () => {
  const module = await load("sequence by k [any where s == 1] [any where s == 2]", { tiebreakerField: "id" });
  for (const [maxLateness, expected] of [
    [0, [[], 1]],
    [1, [[[1, 2]], 0]],
  ]) {
    const { detector, found } = watch(module, { maxLateness });
    [closing("a", 0), opening("a", 0)].forEach(detector.push);
    detector.end();
    assert.equal([found, detector.stats().late], expected);
  }
});

test("the source is the first of the usual fields, the implicit join key, or the field that is named", async () => {
  const lateWith = async (options, fieldsOf) => {
    const { detector } = watch(await load("sequence [any where false] [any where false]", options));
    numbered([
      { t: 60, ...fieldsOf("a") },
      { t: 0, ...fieldsOf("b") },
    ]).forEach(detector.push);
    return detector.stats().late;
  };
  assert.is(await lateWith({}, (name) => ({ "host.name": name, agent: { id: 1 } })), 0);
  assert.is(await lateWith({}, (id) => ({ agent: { id } })), 0);
  assert.is(await lateWith({}, (name) => ({ host: { id: 1, name } })), 1);
  assert.is(await lateWith({ implicitJoinKeyField: "m" }, (m) => ({ m, host: { id: 1 } })), 0);
  assert.is(await lateWith({ implicitJoinKeyField: "m", sourceField: "n" }, (n) => ({ m: 1, n })), 0);
  assert.is(await lateWith({ sourceField: "none" }, (id) => ({ host: { id } })), 1);
});

test("real time that makes no sense is refused", () => {
  for (const ms of [-1, NaN, Infinity, "5", undefined]) assert.throws(() => watch(pairs).detector.elapse(ms), /elapse/);
  assert.throws(() => watch(pairs, { maxSilence: -1 }), /maxSilence/);
});

test.run();
