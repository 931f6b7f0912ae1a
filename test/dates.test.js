import fc from "fast-check";
import { DateTime, IANAZone } from "luxon";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile, load } from "eqlc";
import { search } from "eqlc/runtime";
import { detect, seededUpTo } from "./support/run.js";

const calendarDate = ({ year, month, day }) => DateTime.utc(year, month, day);
const sundayOf = (time) => calendarDate(time).minus({ days: time.weekday % 7 });
const iso = (time) => time.toUTC().toISO();
const eachUnit = (units, make) => Object.fromEntries(units.split(" ").map(make));

/** EQL over the dates a and b and the integer n, with what Luxon makes of the same. */
const expressions = {
  "year(a)": (a) => a.year,
  "quarter(a)": (a) => a.quarter,
  "month(a)": (a) => a.month,
  "month_name(a)": (a) => a.monthLong,
  "day(a)": (a) => a.day,
  "day_name(a)": (a) => a.weekdayLong,
  "doy(a)": (a) => a.ordinal,
  "dow(a)": (a) => (a.weekday % 7) + 1,
  "isodow(a)": (a) => a.weekday,
  "isoweek(a)": (a) => a.weekNumber,
  "week(a)": (a) => sundayOf(a).diff(sundayOf(DateTime.utc(a.year)), "weeks").weeks + 1,
  "minute_of_day(a)": (a) => a.hour * 60 + a.minute,
  "extract(second from a)": (a) => a.second,
  'date_part("ms", a)': (a) => a.millisecond,
  'date_part("tz", a)': (a) => Math.trunc(a.offset),
  ...eachUnit("year quarter month week day hour minute second", (unit) => [
    `date_add("${unit}", n, a)`,
    (a, b, n) => iso(a.plus({ [unit]: n })),
  ]),
  ...eachUnit("year quarter month week day minute second", (unit) => [
    `date_trunc("${unit}", a)`,
    (a) => iso(a.startOf(unit)),
  ]),
  ...eachUnit("year quarter month", (unit) => [
    `date_diff("${unit}", a, b)`,
    (a, b) => calendarDate(b).startOf(unit).diff(calendarDate(a).startOf(unit), unit).get(unit),
  ]),
  'date_diff("day", a, b)': (a, b) => calendarDate(b).diff(calendarDate(a), "days").days,
  'date_diff("week", a, b)': (a, b) => sundayOf(b).diff(sundayOf(a), "weeks").weeks,
  'date_diff("second", a, b)': (a, b) => Math.floor(b.toSeconds()) - Math.floor(a.toSeconds()),
  'a - n * interval "1-2" year to month': (a, b, n) => iso(a.minus({ months: n * 14 })),
  'a + interval "1 2:03:04.5" day to second * n': (a, b, n) => iso(a.plus(n * 93_784_500)),
};

for (const timeZone of ["UTC", "Europe/Berlin", "America/Sao_Paulo", "Australia/Lord_Howe", "Asia/Kathmandu"]) {
  test(`dates in ${timeZone} agree with Luxon`, async () => {
    const module = await load(
      Object.keys(expressions).map((id) => ({ id, query: `any where true | count ${id}` })),
      { timeZone },
    );
    const zone = IANAZone.create(timeZone);
    const anyTime = fc
      .tuple(fc.integer({ min: -15_000, max: 80_000 }), fc.nat(86_399_999))
      .map(([day, ms]) => day * 86_400_000 + ms);
    const hours = Array.from({ length: 2 * 365 * 6 }, (_, n) => Date.UTC(2017, 0, 1, n * 4));
    const changes = hours.filter((ms, index) => index === 0 || zone.offset(ms) !== zone.offset(hours[index - 1]));
    const nearChange = fc
      .tuple(fc.constantFrom(...changes), fc.integer({ min: -120, max: 120 }))
      .map(([ms, quarters]) => ms + quarters * 900_000);
    const time = fc.oneof(anyTime, nearChange);
    const property = fc.property(time, time, fc.integer({ min: -14, max: 14 }), (a, b, n) => {
      const [first, second] = [a, b].map((ms) => DateTime.fromMillis(ms, { zone, locale: "en" }));
      for (const { rule, keys } of detect(module, [{ a, b: iso(second), n }]))
        assert.ok(keys[0] === expressions[rule](first, second, n), `${rule} gave ${keys[0]}`);
    });
    fc.assert(property, seededUpTo(400));
  });
}

test("now() is the detector's clock, read once an event", async () => {
  let calls = 0;
  const now = () => Date.UTC(2026, 2, 4, 23, 30, 15, 250) + calls++;
  const query =
    'any where now() == CURRENT_TIMESTAMP and current_timestamp(1) == "2026-03-04T23:30:15.2Z" and today() == "2026-03-04T23:00Z" and current_time(0) == "00:30:15" and hour(curtime - interval 1 hour) == 23';
  assert.equal([detect(await load(query, { timeZone: "+01:00" }), [{}], { now }).length, calls], [1, 1]);
});

test("now() is fixed for the length of a search", async () => {
  function* slowly() {
    for (let count = 0; count < 3; count++) {
      for (const start = Date.now(); Date.now() === start;);
      yield {};
    }
  }
  assert.equal(
    search(await load("any where true | count now()"), slowly()).hits.counts.map(({ _count }) => _count),
    [3],
  );
});

test("a time zone adds nothing to a module that has no date function", async () => {
  assert.is((await compile("any where a", { timeZone: "Europe/Berlin" })).code, (await compile("any where a")).code);
});

test.run();
