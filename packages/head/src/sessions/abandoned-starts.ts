import type { SessionStart } from "../db/repositories/session-starts.ts";
import type { Store } from "../db/store.ts";
import { KeyedWorkQueue } from "../lib/keyed-work-queue.ts";
import type { Logger } from "../lib/log.ts";
import { isInside } from "../lib/paths.ts";
import { backOffMs } from "../lib/timing.ts";
import { isFinal } from "../machines/daemon-client.ts";
import type { Fleet } from "../machines/fleet.ts";
import { isMachineFailure, type Machine } from "../machines/machines.ts";
import { destroyOnMachine } from "./destroy.ts";

const CHECK_MS = 2000;
/** Slow, since nobody waits for the clean-up, and repeated failed logins can get an address banned. */
const RETRY = { firstMs: 30_000, maxMs: 60 * 60 * 1000 };

/** Removes the session and the worktree that a machine made for a start that was cut short, by a crash or a lost link. */
export class AbandonedStarts {
  private readonly queue: KeyedWorkQueue;
  private readonly failures = new Map<string, number>();

  constructor(
    private readonly store: Store,
    private readonly fleet: Pick<Fleet, "byName">,
    private readonly log: Logger,
  ) {
    this.queue = new KeyedWorkQueue((id) => this.check(id), log);
  }

  start(): Promise<void> {
    const catchUp = async (): Promise<void> => {
      for (const id of await this.store.sessionStarts.ids()) this.queue.wake(id);
    };
    return this.store.leases.acquire("cleanup", {
      begin: () => {
        this.store.on("session.starting", (id) => this.queue.wake(id));
        this.store.on("changes.missed", catchUp);
        return catchUp();
      },
    });
  }

  stop(): Promise<void> {
    return this.queue.stop();
  }

  private async check(id: string): Promise<number | undefined> {
    const start = await this.store.sessionStarts.byId(id);
    if (!start) return undefined;
    const isUnderWay = !start.failed && (await this.store.isHeadAlive(start.head_id));
    if (isUnderWay) return CHECK_MS;
    const machine = this.fleet.byName(start.machine);
    try {
      if (machine) await this.removeFrom(machine, start);
    } catch (error) {
      if (!isMachineFailure(error)) throw error;
      if (!isFinal(error)) {
        const failures = (this.failures.get(id) ?? 0) + 1;
        this.failures.set(id, failures);
        return backOffMs(failures, RETRY);
      }
      this.log.warn({ machine: start.machine, cause: error.message }, "cannot remove what a failed start left");
    }
    this.failures.delete(id);
    await this.store.sessionStarts.remove(id);
    return undefined;
  }

  private async removeFrom(machine: Machine, { id, path, worktree }: SessionStart): Promise<void> {
    await destroyOnMachine(machine, id);
    if (worktree === null) return;
    const place = { path, settings: machine.settings };
    const tree = (await machine.call("worktree.list", place)).worktrees.find(({ name }) => name === worktree);
    // Someone may have begun to use it since.
    if (!tree || tree.unmerged + tree.uncommitted.length + tree.ignored.length > 0) return;
    const sessions = await this.store.sessions.all();
    if (sessions.some((each) => each.machine === machine.name && isInside(tree.path, each.path))) return;
    await machine.call("worktree.remove", { ...place, name: tree.name, stateId: tree.stateId });
  }
}
