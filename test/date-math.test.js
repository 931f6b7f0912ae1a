import { test } from "uvu";
import * as assert from "uvu/assert";
import { dateFromText } from "../dist/compiler/dates/date-math.js";
import { zoneNamed } from "../dist/compiler/dates/zone.js";
import { formatDate } from "../dist/runtime/time/date.js";

function read(text, roundsUp, zone = "UTC") {
  const date = dateFromText(text, { roundsUp, zone: zoneNamed(zone) });
  return date && formatDate(date.value);
}

for (const [text, start, end, zone] of [
  ["2027", "2027-01-01T00:00:00.000Z", "2027-01-01T23:59:59.999999999Z"],
  ["2026-04", "2026-04-01T00:00:00.000Z", "2026-04-01T23:59:59.999999999Z"],
  ["2026-04-05", "2026-04-04T22:00:00.000Z", "2026-04-05T21:59:59.999999999Z", "Europe/Berlin"],
  ["2026-04-05T10Z", "2026-04-05T10:00:00.000Z", "2026-04-05T10:59:59.999999999Z", "Europe/Berlin"],
  ["2026-04-05 10:30 +0200", "2026-04-05T08:30:00.000Z", "2026-04-05T08:30:59.999999999Z"],
  ["2026-04-05t10:30:01z", "2026-04-05T10:30:01.000Z", "2026-04-05T10:30:01.999999999Z"],
  ["2026-04-05T10:30:01,5Asia/Tokyo", "2026-04-05T01:30:01.500Z", "2026-04-05T01:30:01.500Z"],
  ["20260304T100000Z", "2026-03-04T10:00:00.000Z", "2026-03-04T10:00:00.999999999Z"],
  ["1767225600000", "2026-01-01T00:00:00.000Z", "2026-01-01T00:00:00.000999999Z", "+02:00"],
  ["1767225600000.000001", "2026-01-01T00:00:00.000000001Z", "2026-01-01T00:00:00.000000001Z"],
  ["2026-01-31||+1M", "2026-02-28T00:00:00.000Z", "2026-02-28T00:00:00.000Z"],
  ["2026-01-05||+1d/d", "2026-01-06T00:00:00.000Z", "2026-01-06T23:59:59.999999999Z"],
  ["2026-01-07||/w", "2026-01-05T00:00:00.000Z", "2026-01-11T23:59:59.999999999Z"],
  ["2018-11-04T12||/d", "2018-11-04T03:00:00.000Z", "2018-11-05T01:59:59.999999999Z", "America/Sao_Paulo"],
])
  test(`${text} in ${zone ?? "UTC"}`, () =>
    assert.equal([read(text, false, zone), read(text, true, zone)], [start, end]));

test("what is no date", () => {
  for (const text of [
    ...["", "nowhere", "now-1x", "now/2d", "2026-02-30", "2026-13", "2026-01-05T24:00", "2026-01-05T10:00+99:00"],
    ...["2026-01-05T10:00Mars", "2026-01-05||+1d||+1d", "||+1d", "2026-01-05||+999999999y", "9".repeat(19)],
  ])
    assert.is(dateFromText(text, { roundsUp: false, zone: null }), undefined, text);
});

test.run();
