// Endgame's lineage. Pids are used again, so a process takes its place when it is created, and gives it up when it ends.
import type { Host, Machine, StartMachine } from "../state/machine.ts";
import { createTable } from "../collections/table.ts";
import { type Lineage, processFacts, processKey, type Relation, withTracker } from "./lineage.ts";

/** @stable */
interface PidState {
  host: string | null;
  /** The relations whose query this process has fitted. */
  marks: number[];
  /** The relations that it stands in, as a child or a descendant. */
  inherited: number[];
}

/** The stage after the last relation's fits every process event. */
export function pidLineage(host: Host, lineage: Lineage, startRule: StartMachine): Machine {
  const { relations } = lineage;
  const processes = createTable<PidState>(host.capacity, host.evict);
  /** By host: the process whose end was its last process event. */
  const ended = createTable<string>(host.capacity, host.evict);
  let hostName: string | null = null;
  let pid: string | null = null;

  function kindOf(relation: number): Relation {
    const [kind] = relations[relation]!;
    return kind;
  }

  const stateOf = (id: string | null): PidState | undefined =>
    id === null ? undefined : processes.get(processKey(hostName, id)!);

  function add(list: "marks" | "inherited", added: number[]): void {
    if (pid === null || added.length === 0) return;
    const state = stateOf(pid) ?? { host: hostName, marks: [], inherited: [] };
    state[list] = [...new Set([...state[list], ...added])];
    processes.set(processKey(hostName, pid)!, state);
  }

  function learn(parentPid: string | null, subtype: string | undefined, name: string | null): void {
    const last = ended.get(`${hostName}`);
    if (last !== undefined) processes.remove(last);
    ended.remove(`${hostName}`);
    if (subtype === "terminate" && pid !== null) ended.set(`${hostName}`, processKey(hostName, pid)!);
    if (subtype !== "create" && subtype !== "fork") return;
    if (pid === "4" && name?.toLowerCase() === "system") {
      for (const [id, state] of processes.save()) if (state.host === hostName) processes.remove(id);
    }
    const { marks = [], inherited = [] } = stateOf(parentPid) ?? {};
    add("inherited", [...marks, ...inherited.filter((relation) => kindOf(relation) === "descendant")]);
  }

  return withTracker(
    host,
    lineage,
    {
      focus() {
        const [eventHost, eventPid] = processFacts(host, lineage.identify);
        hostName = eventHost;
        pid = eventPid;
      },
      learn() {
        const [, , parentPid, subtype, name] = processFacts(host, lineage.identify);
        learn(parentPid, subtype?.toLowerCase(), name ?? null);
      },
      mark(relation) {
        if (pid !== "0") add("marks", [relation]);
      },
      isRelated(relation) {
        const state = stateOf(pid);
        const list = kindOf(relation) === "event" ? state?.marks : state?.inherited;
        return !!list?.includes(relation);
      },
      end() {
        processes.end();
        ended.end();
      },
      entryCount: processes.entryCount,
      save: () => [processes.save(), ended.save()],
      restore([savedProcesses, savedEnded]: [never, never]) {
        processes.restore(savedProcesses);
        ended.restore(savedEnded);
      },
    },
    startRule,
  );
}
