/** The last address parsed, as eight 16-bit groups. IPv4 is held as `::ffff:a.b.c.d`. Reused to save an allocation. */
const addressGroups = /* @__PURE__ */ new Uint16Array(8);

/** Parses `a.b.c.d` from `start` to the end of the text, into two groups. */
function parseIpv4(text: string, start: number, group: number): boolean {
  const dot = 46;
  const zero = 48;
  const nine = 57;
  let octets = 0;
  let octet = -1;
  for (let index = start; index <= text.length; index++) {
    const code = index < text.length ? text.charCodeAt(index) : dot;
    if (code >= zero && code <= nine) {
      octet = Math.max(octet, 0) * 10 + code - zero;
      if (octet > 255) return false;
    } else {
      if (code !== dot || octet < 0 || octets === 4) return false;
      const slot = group + (octets >> 1);
      addressGroups[slot] = (addressGroups[slot]! << 8) | octet;
      octets++;
      octet = -1;
    }
  }
  return octets === 4;
}

/** -1 for any other character. */
function hexadecimalDigit(code: number): number {
  const zero = 48;
  const nine = 57;
  const smallA = 97;
  const smallF = 102;
  const lowerCaseBit = 32;
  if (code >= zero && code <= nine) return code - zero;
  const letter = code | lowerCaseBit;
  return letter >= smallA && letter <= smallF ? letter - smallA + 10 : -1;
}

function parseIpv6(text: string): boolean {
  const zone = text.indexOf("%");
  const end = zone < 0 ? text.length : zone;
  // The group at which "::" stands, or -1.
  let gap = text.startsWith("::") ? 0 : -1;
  let count = 0;
  for (let index = gap === 0 ? 2 : 0; index < end;) {
    const start = index;
    let group = 0;
    while (index < end && hexadecimalDigit(text.charCodeAt(index)) >= 0) {
      group = group * 16 + hexadecimalDigit(text.charCodeAt(index));
      index++;
    }
    if (text[index] === ".") {
      if (count > 6 || !parseIpv4(text, start, count)) return false;
      count += 2;
      break;
    }
    if (index === start || index - start > 4 || count === 8) return false;
    addressGroups[count++] = group;
    if (index === end) break;
    if (text[index] !== ":") return false;
    index++;
    if (index === end) return false;
    if (text[index] === ":") {
      if (gap >= 0) return false;
      gap = count;
      index++;
    }
  }
  if (gap < 0 || count === 8) return gap < 0 && count === 8;
  addressGroups.copyWithin(8 - count + gap, gap, count).fill(0, gap, 8 - count + gap);
  return true;
}

function parseAddress(text: string): boolean {
  if (!parseIpv4(text, 0, 6)) return parseIpv6(text);
  for (let group = 0; group < 6; group++) addressGroups[group] = group === 5 ? 0xffff : 0;
  return true;
}

function isIpv4(): boolean {
  const groups = addressGroups;
  return (groups[0]! | groups[1]! | groups[2]! | groups[3]! | groups[4]!) === 0 && groups[5] === 0xffff;
}

function addressWord(word: number): number {
  return addressGroups[word * 2]! * 0x10000 + addressGroups[word * 2 + 1]!;
}

/** Ascending ranges that do not overlap. Each has a first and a last value for each 32-bit word of an address. */
export interface AddressRanges {
  ipv4: number[];
  ipv6: number[];
}

export function parseBlock(block: string): AddressRanges | null {
  const [address = "", bits, excess] = block.split("/");
  if (excess !== undefined || !parseAddress(address) || !/^\d{1,3}$/.test(bits ?? "0")) return null;
  const prefix = bits === undefined ? 128 : Number(bits) + (address.includes(":") ? 0 : 96);
  if (prefix > 128) return null;
  const bounds = [0, 1, 2, 3].flatMap((word) => {
    const size = 2 ** (32 - Math.min(Math.max(prefix - word * 32, 0), 32));
    const first = addressWord(word) - (addressWord(word) % size);
    return [first, first + size - 1];
  });
  return prefix >= 96 && isIpv4() ? { ipv4: bounds.slice(6), ipv6: [] } : { ipv4: [], ipv6: bounds };
}

/** Compares the address last parsed with the first address of the range at `at`, or with `end` 1, with its last. */
function compareWithBound(bounds: number[], at: number, firstWord: number, end: number): number {
  for (let word = firstWord; word < 4; word++) {
    const difference = addressWord(word) - bounds[at + (word - firstWord) * 2 + end]!;
    if (difference !== 0) return difference;
  }
  return 0;
}

export function isInRanges(text: string, ranges: AddressRanges): boolean {
  if (!parseAddress(text)) return false;
  const firstWord = isIpv4() ? 3 : 0;
  const bounds = firstWord === 3 ? ranges.ipv4 : ranges.ipv6;
  const width = 8 - firstWord * 2;
  let low = 0;
  let high = bounds.length / width;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (compareWithBound(bounds, middle * width, firstWord, 0) < 0) high = middle;
    else if (compareWithBound(bounds, middle * width, firstWord, 1) > 0) low = middle + 1;
    else return true;
  }
  return false;
}

/** `cidrMatch` with a block that comes from the event. */
export function isInBlock(address: unknown, block: unknown): boolean | null {
  const ranges = typeof block === "string" ? parseBlock(block) : null;
  return ranges === null || typeof address !== "string" ? null : isInRanges(address, ranges);
}

/** A text that sorts as the address does. */
export function addressOrder(address: unknown): string | null {
  return typeof address === "string" && parseAddress(address) ? String.fromCharCode(...addressGroups) : null;
}
