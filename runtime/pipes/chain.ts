import type { Host, KeptState, Machine, StartMachine } from "../state/machine.ts";
import type { Match } from "../types.ts";

export interface Pipe extends KeptState {
  push(match: Match): void;
}

/** A pipe passes its results on through `host.emit`. */
export type StartPipe = (host: Host) => Pipe;

export function piped(host: Host, startSource: StartMachine, startPipes: StartPipe[]): Machine {
  let isPartial = false;
  let next: Host = {
    ...host,
    emit: (match) => host.emit(isPartial ? { ...match, partial: true } : match),
    evict() {
      isPartial = true;
      host.evict();
    },
  };
  const pipes: Pipe[] = [];
  for (const start of [...startPipes].reverse()) {
    pipes.unshift(start(next));
    next = { ...next, emit: pipes[0]!.push };
  }
  const { sortForSearch } = host.options;
  const unsorted: Match[] = [];
  const source = startSource(sortForSearch ? { ...next, emit: (match) => unsorted.push(match) } : next);
  const parts = [source, ...pipes];
  return {
    ...source,
    end() {
      source.end();
      for (const match of sortForSearch?.(unsorted.splice(0)) ?? []) next.emit(match);
      for (const pipe of pipes) pipe.end();
      isPartial = false;
    },
    entryCount: () => parts.reduce((sum, part) => sum + part.entryCount(), 0),
    save: () => [isPartial, parts.map((part) => part.save())],
    restore([wasPartial, saved]: [boolean, never[]]) {
      isPartial = wasPartial;
      parts.forEach((part, index) => part.restore(saved[index] as never));
    },
  };
}

/** For `head` and `tail` alone, which `search` applies itself, after its `size`. */
export function limited(host: Host, startSource: StartMachine, startPipes: StartPipe[]): Machine {
  return host.options.sortForSearch ? startSource(host) : piped(host, startSource, startPipes);
}
