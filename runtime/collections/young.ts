/**
 * For objects that are made for each waiting event and soon dropped. If a burst of events keeps most of a literal's objects
 * alive at one collection, V8 puts all its later ones among the old, which doubles their cost. It never does so to a copy.
 */
export function asYoung<T extends object>(object: T): T {
  return { ...object };
}
