import type { AddressRanges } from "../../runtime/values/address.ts";
import { compareLists } from "../../runtime/values/compare.ts";

/** Two blocks either lie apart, or one holds the other. */
function outermost(blocks: number[][]): number[] {
  const ranges = blocks.map((bounds) => ({
    bounds,
    first: bounds.filter((_, index) => index % 2 === 0),
    last: bounds.filter((_, index) => index % 2 === 1),
  }));
  ranges.sort((left, right) => compareLists(left.first, right.first) || compareLists(right.last, left.last));
  const kept: typeof ranges = [];
  for (const range of ranges)
    if (kept.length === 0 || compareLists(range.first, kept.at(-1)!.last) > 0) kept.push(range);
  return kept.flatMap(({ bounds }) => bounds);
}

/** Joins single blocks into ranges that can be searched by halves. */
export function unitedBlocks(blocks: AddressRanges[]): AddressRanges {
  const united = (family: keyof AddressRanges): number[] =>
    outermost(blocks.map((block) => block[family]).filter((bounds) => bounds.length > 0));
  return { ipv4: united("ipv4"), ipv6: united("ipv6") };
}
