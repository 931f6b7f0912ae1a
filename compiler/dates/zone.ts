import { endOfZoneTables, msPerDay, type Zone } from "../../runtime/time/zone.ts";

const firstYear = 1840;
/** No zone has changed its offset and changed it back within this many seconds. */
const probeStep = (3 * msPerDay) / 1000;

function offsetSeconds(sign: string, hours = "0", minutes = "0", seconds = "0"): number {
  return (sign === "-" ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

function offsetReader(timeZone: string): (epochSecond: number) => number {
  const format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset", year: "numeric" });
  return (second) => {
    const [, sign, hours, minutes, seconds] = /GMT(?:([+-])(\d\d):(\d\d)(?::(\d\d))?)?/.exec(
      format.format(second * 1000),
    )!;
    return offsetSeconds(sign, hours, minutes, seconds);
  };
}

/** `Intl` tells only the offset at an instant, so the transitions are found by probing and bisecting. */
function findTransitions(timeZone: string): Zone {
  const offsetAt = offsetReader(timeZone);
  let known = Date.UTC(firstYear) / 1000;
  const zone = { transitions: [] as number[], offsets: [offsetAt(known)] };
  while (known < Date.UTC(endOfZoneTables) / 1000) {
    let probe = known + probeStep;
    if (offsetAt(probe) !== zone.offsets.at(-1)) {
      while (probe - known > 1) {
        const middle = Math.floor((known + probe) / 2);
        if (offsetAt(middle) === zone.offsets.at(-1)) known = middle;
        else probe = middle;
      }
      zone.transitions.push(probe);
      zone.offsets.push(offsetAt(probe));
    }
    known = probe;
  }
  return zone;
}

function fixedOffsetOf(name: string): number | undefined {
  const [, sign, hours, minutes] = /^([+-])(0\d|1[0-8])(?::?([0-5]\d))?$/.exec(name) ?? [];
  return sign ? offsetSeconds(sign, hours, minutes) : undefined;
}

/** By canonical name, of which there are a few hundred. */
const knownZones = new Map<string, Zone>();

function canonicalName(name: string): string | undefined {
  try {
    return new Intl.DateTimeFormat("en-US", { timeZone: name === "Z" ? "UTC" : name }).resolvedOptions().timeZone;
  } catch {
    return undefined;
  }
}

export function isTimeZone(name: unknown): name is string {
  return typeof name === "string" && (fixedOffsetOf(name) !== undefined || canonicalName(name) !== undefined);
}

/** Takes a name for which `isTimeZone` holds. */
export function zoneNamed(name = "UTC"): Zone {
  if (name === "UTC") return null;
  const offset = fixedOffsetOf(name);
  if (offset !== undefined) return { transitions: [], offsets: [offset] };
  const canonical = canonicalName(name)!;
  if (!knownZones.has(canonical)) knownZones.set(canonical, canonical === "UTC" ? null : findTransitions(canonical));
  return knownZones.get(canonical) as Zone;
}
