import type { Match } from "../types.ts";
import type { StartPipe } from "./chain.ts";

export function headPipe(limit: number): StartPipe {
  return (host) => {
    let passed = 0;
    return {
      push(match) {
        if (passed >= limit) return;
        passed++;
        host.emit(match);
      },
      end() {
        passed = 0;
      },
      entryCount: () => 0,
      save: () => passed,
      restore(saved: number) {
        passed = saved;
      },
    };
  };
}

export function tailPipe(limit: number): StartPipe {
  return (host) => {
    const capacity = Math.min(limit, host.capacity);
    // Once full, a circular buffer whose oldest result is at `oldest`.
    let kept: Match[] = [];
    let oldest = 0;
    const inOrder = (): Match[] => [...kept.slice(oldest), ...kept.slice(0, oldest)];
    function push(match: Match): void {
      if (kept.length < capacity) {
        kept.push(match);
      } else if (capacity > 0) {
        if (capacity < limit) host.evict();
        kept[oldest] = match;
        oldest = (oldest + 1) % capacity;
      }
    }
    return {
      push,
      end() {
        for (const match of inOrder()) host.emit(match);
        kept = [];
        oldest = 0;
      },
      entryCount: () => kept.length,
      save: inOrder,
      restore: (saved: Match[]) => saved.forEach(push),
    };
  };
}
