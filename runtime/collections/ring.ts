/** A member of a circular list, from the stalest to the freshest. One member holds no data, and names the list. */
export interface Linked {
  older: this;
  newer: this;
}

/** Makes it a list of its own. */
export function asOwnRing<T extends Linked>(member: T): T {
  return (member.older = member.newer = member);
}

export function unlink(member: Linked): void {
  member.older.newer = member.newer;
  member.newer.older = member.older;
  // A collector that takes this member for alive must not find all later ones through it.
  asOwnRing(member);
}

export function moveToFreshest<T extends Linked>(ring: T, member: T): T {
  unlink(member);
  member.older = ring.older;
  member.newer = ring;
  return (ring.older = ring.older.newer = member);
}

export function membersOf<T extends Linked>(ring: T): T[] {
  const members: T[] = [];
  for (let member = ring.newer; member !== ring; member = member.newer) members.push(member);
  return members;
}
