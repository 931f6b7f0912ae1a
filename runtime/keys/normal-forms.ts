// One spelling for each value of a type, for join keys and pipes. What is not of the type is left as it is.
import { formatDate, toDate } from "../time/date.ts";
import { addressOrder } from "../values/address.ts";
import { coerceNumber } from "../values/numbers.ts";

export function normalNumber(value: unknown): unknown {
  return coerceNumber(value) ?? value;
}

export function normalBoolean(value: unknown): unknown {
  return value === "true" || value === "false" ? value === "true" : value;
}

export function normalDate(value: unknown): unknown {
  return formatDate(toDate(value)) ?? value;
}

/** Dotted for IPv4, and for IPv6 as RFC 5952 has it: in lower case, with its longest run of zeros left out. */
export function normalAddress(value: unknown): unknown {
  const groups = addressOrder(value)
    ?.split("")
    .map((unit) => unit.charCodeAt(0));
  if (!groups) return value;
  const full = groups.map((group) => group.toString(16)).join(":");
  if (full.startsWith("0:0:0:0:0:ffff:")) {
    return groups
      .slice(6)
      .flatMap((group) => [group >> 8, group & 255])
      .join(".");
  }
  for (let zeros = 8; zeros > 1; zeros--) {
    const shortened = full.replace(new RegExp(`(?:^|:)0(?::0){${zeros - 1}}(?::|$)`), "::");
    if (shortened !== full) return shortened;
  }
  return full;
}
