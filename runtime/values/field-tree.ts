// The fields that a module reads, as a tree of names. Asking an object for a name that it lacks is slow, and a name may
// be nested or dotted. So the reader goes through the keys that an event has, and this tree says what each one means.

export interface FieldNode {
  /** Where the field's value goes, or -1 if only fields below it are read. */
  slot: number;
  children: Map<string, FieldNode>;
  /** The keys met so far in objects at this place. */
  steps: Map<string, KeyStep>;
  /** Stands before an object's first key. */
  start: KeyStep;
}

/** Producers repeat their order of keys, so the key that came next last time most often does again. */
export interface KeyStep {
  name: string;
  /** Null if no rule reads the key. */
  target: FieldNode | null;
  /** The target's slot, if no field below it is read. Otherwise -1. */
  leafSlot: number;
  next: KeyStep;
  /** The one that came next before that. */
  other: KeyStep;
}

/** Events with ever new keys must not grow the tree. */
const maxStepsOfNode = 500;
const longestKeptKey = 200;

function createStep(name: string, target: FieldNode | null): KeyStep {
  const leafSlot = target?.children.size === 0 ? target.slot : -1;
  const step = { name, target, leafSlot, next: null as never, other: null as never } as KeyStep;
  step.next = step.other = step;
  return step;
}

function createNode(): FieldNode {
  // A step starts as its own successor, and no field is named by a lone dot.
  return { slot: -1, children: new Map(), steps: new Map(), start: createStep(".", null) };
}

/** The slot of each dotted name is its place in the list. Null leaves a slot out. */
export function createFieldTree(names: readonly (string | null)[]): FieldNode {
  const root = createNode();
  names.forEach((dottedName, slot) => {
    if (dottedName === null) return;
    let node = root;
    for (const name of dottedName.split(".")) {
      if (!node.children.has(name)) node.children.set(name, createNode());
      node = node.children.get(name)!;
    }
    node.slot = slot;
  });
  return root;
}

/** For a key that was not the one expected after `previous`. */
export function stepAfter(node: FieldNode, previous: KeyStep, key: string): KeyStep {
  let step = previous.other.name === key ? previous.other : node.steps.get(key);
  if (!step) {
    let target: FieldNode | undefined = node;
    for (const name of key.split(".")) target = target?.children.get(name);
    step = createStep(key, target ?? null);
    if (!target && (node.steps.size >= maxStepsOfNode || key.length > longestKeptKey)) return node.start;
    node.steps.set(key, step);
  }
  previous.other = previous.next;
  previous.next = step;
  return step;
}
