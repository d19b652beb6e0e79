import type { WorkerServices } from "../../app/services.ts";
import type { Store } from "../../db/store.ts";
import { UserError } from "../../lib/errors.ts";
import { KeyedWorkQueue } from "../../lib/keyed-work-queue.ts";
import { isFinal } from "../../machines/daemon-client.ts";
import type { Fleet } from "../../machines/fleet.ts";
import { isMachineFailure } from "../../machines/machines.ts";
import { ReconnectPolicy } from "../../machines/reconnect-policy.ts";
import { shortPatch } from "../git/render-diff.ts";
import { Jobs } from "../jobs/repository.ts";
import { advanceRun, hasPassed, planOfRun } from "./advance.ts";
import type { WorkflowRun } from "./repository.ts";
import { isUnfinished, Runs } from "./repository.ts";
import { cleanUpStep, reconcileStep } from "./steps.ts";

/** Advances each run. Its steps are ordinary turns and jobs in the store. */
export class WorkflowRunner {
  private readonly queue: KeyedWorkQueue;
  /** By run id, the sessions and jobs whose changes wake the run. */
  private readonly watched = new Map<string, Set<string | undefined>>();
  private readonly reconnects = new Map<string, ReconnectPolicy>();

  private readonly store: Store;
  private readonly fleet: Fleet;
  private readonly maxRunning: number;

  constructor(private readonly services: WorkerServices) {
    const { store, fleet, config, log } = services;
    this.store = store;
    this.fleet = fleet;
    this.maxRunning = config.workflows.max_running;
    this.queue = new KeyedWorkQueue((runId) => this.attempt(runId), log);
  }

  /** One head advances all runs, because they share one queue. */
  start(): Promise<void> {
    return this.store.leases.acquire("workflows", { begin: () => this.begin() });
  }

  stop(): Promise<void> {
    return this.queue.stop();
  }

  private async begin(): Promise<void> {
    this.store.on("changes.missed", () => this.catchUp());
    this.store.on("run.changed", (runId) => this.queue.wake(runId));
    this.store.on(["session.changed", "turn.changed", "job.changed"], (id) => {
      for (const [runId, ids] of this.watched) if (ids.has(id)) this.queue.wake(runId);
    });
    await this.catchUp();
  }

  private async catchUp(): Promise<void> {
    for (const { id } of await this.store.get(Runs).unsettled()) this.queue.wake(id);
  }

  /** Waits without a time limit for a machine that cannot be reached. */
  private async attempt(runId: string): Promise<number | undefined> {
    const run = await this.store.get(Runs).byId(runId);
    if (!run || run.state === "ended") return undefined;
    let problem: string | undefined;
    let waitMs: number | undefined;
    try {
      waitMs = await this.advance(run);
      this.reconnects.delete(runId);
    } catch (error) {
      if (!isMachineFailure(error)) throw error;
      const policy = this.reconnects.get(runId) ?? new ReconnectPolicy();
      this.reconnects.set(runId, policy);
      problem = error.message;
      waitMs = policy.waitAfter(error.code, undefined);
    }
    // The problem is stored only when it appears or ends, because each write wakes the run and would cut the wait short.
    if ((problem === undefined) !== (run.problem === undefined)) {
      await this.store.transaction((records) => records.get(Runs).update(runId, { problem }));
      await this.wakeQueued();
    }
    return waitMs;
  }

  /** Returns the delay after which to run again even if nothing changes in the store. */
  private async advance(run: WorkflowRun): Promise<number | undefined> {
    const { store } = this;
    const machine = this.fleet.byName(run.machine);
    const runSession = await store.sessions.byId(run.id);
    if (run.state === "ending") return this.finish(run);
    if (!machine || !runSession) {
      throw new UserError("machine_not_found", { message: `${run.machine} is no longer in the config.` });
    }
    const steps = await store.get(Runs).steps(run.id);
    const running = steps.filter(({ state, kind }) => state === "open" && kind !== "gate");
    const watched = new Set([run.parent, ...running.map(({ id }) => id)]);
    this.watched.set(run.id, watched);
    for (const { id } of running) {
      for (const { jobId } of await store.get(Jobs).unfinished(id)) watched.add(jobId);
    }
    await store.get(Runs).redraw(run.id);
    const waits: number[] = [];
    for (const step of running) {
      waits.push(
        (await reconcileStep({ ...this.services, machine, run, runSession }, step)) ?? Number.POSITIVE_INFINITY,
      );
    }
    for (const step of await store.get(Runs).steps(run.id)) {
      if (step.state !== "open") await cleanUpStep(this.services, machine, step);
    }
    await store.transaction((records) => advanceRun(records, run.id, this.maxRunning));
    if (run.state === "running" && (await store.get(Runs).byId(run.id))?.state !== "running") await this.wakeQueued();
    return waits.some(Number.isFinite) ? Math.min(...waits) : undefined;
  }

  private async finish(run: WorkflowRun): Promise<undefined> {
    const { store } = this;
    const machine = this.fleet.byName(run.machine);
    await this.wakeQueued();
    const steps = await store.get(Runs).steps(run.id);
    for (const step of steps) {
      await cleanUpStep(this.services, machine, step);
      if (isUnfinished(step)) await store.get(Runs).closeStep(step, { state: "dropped" });
    }
    const diff = await machine
      ?.call("git.diff", { path: run.worktree.path, settings: machine.settings })
      .catch((error: unknown) => {
        if (!isFinal(error)) throw error;
      });
    const changes = diff ? { ...diff, patch: shortPatch(diff.patch) } : undefined;
    const isVerified = run.outcome === "unchecked" && hasPassed(planOfRun(run, steps), steps, changes?.tree);
    const outcome = isVerified ? "passed" : run.outcome;
    await store.transaction((records) =>
      records.get(Runs).update(run.id, { state: "ended", outcome, changes, problem: undefined }),
    );
    this.watched.delete(run.id);
  }

  private async wakeQueued(): Promise<void> {
    for (const { id, state } of await this.store.get(Runs).unsettled()) if (state === "queued") this.queue.wake(id);
  }
}
