import * as z from "zod";
import { defineOperation, type OperationContext } from "../../../app/operation.ts";
import type { Transaction } from "../../../db/records.ts";
import type { Timer } from "../../../db/repositories/timers.ts";
import type { Invocation } from "../../../lib/invocation.ts";
import type { Machine } from "../../../machines/machines.ts";
import { visibleSessions } from "../../../sessions/lookups.ts";
import { CHECK_GPUS } from "../command-refs.ts";
import { countFreeGpus, type GpuProbe, probeGpus } from "../gpu-probes.ts";

const EVERY_30_SECONDS = "*/30 * * * * *";
const WATCH_MS = 24 * 60 * 60 * 1000;

/** The number of free GPUs by machine. */
const FreeCounts = z.record(z.string(), z.number());

/**
 * Chooses the machines to ask about their GPUs. Asking installs the daemon, so a host that is only listed in
 * `~/.ssh/config` is skipped until someone uses it or names it.
 */
export const listGpuMachines = defineOperation({
  name: "gpu.list_machines",
  input: z.object({ machine: z.string().optional() }),
  async run(context, input): Promise<{ toAsk: string[]; skipped: string[] }> {
    const { machines, actor, config } = context;
    if (input.machine) return { toAsk: [machines.get(input.machine, actor).name], skipped: [] };
    const inUse = new Set((await visibleSessions(context)).map(({ machine }) => machine));
    const mayAsk = ({ name, state, peer }: Machine): boolean =>
      Object.keys(config.peers).length > 0 || inUse.has(name) || state === "connected" || peer.transport === "local";
    const all = machines.list(actor);
    return {
      toAsk: all.filter(mayAsk).map(({ name }) => name),
      skipped: all.filter((machine) => !mayAsk(machine)).map(({ name }) => name),
    };
  },
});

export const getGpuReport = defineOperation({
  name: "gpu.report",
  input: z.object({ machine: z.string() }),
  async run({ machines, actor }, input) {
    const machine = machines.get(input.machine, actor);
    return machine.call("gpu.list", { settings: machine.settings });
  },
});

/** Starts a timer that waits for more free GPUs than `free` counts. It replaces the actor's watch in this chat. */
export const startGpuWatch = defineOperation({
  name: "gpu.start_watch",
  input: z.object({ free: FreeCounts }),
  async run(context, { free }) {
    const { store, machines, chat, actor, isPrivate, parentChat } = context;
    const names = Object.keys(free).map((name) => machines.get(name, actor).name);
    await store.transaction(async (transaction) => {
      await removeWatches(transaction, context);
      await transaction.timers.add({
        chat,
        sender: actor,
        isPrivate,
        parentChat,
        invocation: checkInvocation(free, Date.now() + WATCH_MS),
        dueAt: Date.now(),
        cron: EVERY_30_SECONDS,
        timezone: "UTC",
      });
    });
    return { machines: names };
  },
});

export const stopGpuWatch = defineOperation({
  name: "gpu.stop_watch",
  input: z.object({}),
  run: (context) => context.store.transaction((transaction) => removeWatches(transaction, context)),
});

/** `no_news` is also the result when an earlier check has already ended the watch. */
type WatchResult =
  { readonly outcome: "no_news" | "expired" } | { readonly outcome: "freed"; readonly freed: GpuProbe[] };

/** One check of a watch. It removes the watch's timer when GPUs have become free, or when `until` has passed. */
export const checkGpuWatch = defineOperation({
  name: "gpu.check_watch",
  input: z.object({ timerId: z.number(), free: FreeCounts, until: z.number() }),
  async run(context, { timerId, free, until }): Promise<WatchResult> {
    const { store, machines, actor, call } = context;
    const timer = (await store.timers.all()).find((each) => each.id === timerId && isWatchOf(context, each));
    try {
      for (const name of Object.keys(free)) machines.get(name, actor);
    } catch (error) {
      // The machine is gone or forbidden, so every later check would fail in the same way.
      if (timer) await store.timers.remove(timerId);
      throw error;
    }
    if (!timer) return { outcome: "no_news" };
    const endWatch = async (result: WatchResult): Promise<WatchResult> =>
      (await store.timers.remove(timerId)) ? result : { outcome: "no_news" };
    const probes = await probeGpus(Object.keys(free), (machine) => call(getGpuReport, { machine }));
    const freed = probes.filter((probe) => countFreeGpus(probe) > (free[probe.machine] ?? 0));
    if (freed.length > 0) return endWatch({ outcome: "freed", freed });
    if (Date.now() > until) return endWatch({ outcome: "expired" });

    // The counts are updated, so that a GPU that is taken and then released is reported too.
    const latest = { ...free };
    for (const probe of probes) {
      if (probe.report && !probe.report.problem) latest[probe.machine] = countFreeGpus(probe);
    }
    await store.timers.change({ ...timer, invocation: checkInvocation(latest, until) });
    return { outcome: "no_news" };
  },
});

function checkInvocation(free: z.infer<typeof FreeCounts>, until: number): Invocation {
  return CHECK_GPUS.invocation({ free: JSON.stringify(free), until: String(until) });
}

async function removeWatches({ timers }: Transaction, context: OperationContext): Promise<void> {
  for (const timer of await timers.all()) {
    if (isWatchOf(context, timer)) await timers.remove(timer.id);
  }
}

function isWatchOf({ chat, actor }: OperationContext, timer: Timer): boolean {
  return timer.invocation.command === CHECK_GPUS.name && timer.chat === chat && timer.sender.id === actor.id;
}
