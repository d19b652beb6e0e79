import type { Context } from "../../app/legacy.ts";
import { defineLegacyCommand } from "../../app/legacy.ts";
import { advice, paragraph, type Reply, say } from "../../chat/reply.ts";
import type { Timer } from "../../db/repositories/timers.ts";
import { toUserError } from "../../lib/errors.ts";
import { count } from "../../lib/format.ts";
import { withTimeout } from "../../lib/timing.ts";
import type { Machine } from "../../machines/machines.ts";
import { machineChoices } from "../../sessions/commands/choices.ts";
import { visibleSessions } from "../../sessions/lookups.ts";
import { freeIn, type GpuProbe, hasBusyGpus, renderGpus } from "./render-gpus.ts";

/** Those that answer within this come as one message, with no edit. */
const FIRST_VIEW_MS = 1000;
const TIMEOUT_MS = 25_000;
const WATCH_EVERY = "*/30 * * * * *";
const WATCH_MS = 24 * 60 * 60 * 1000;

export const gpus = defineLegacyCommand({
  name: "gpus",
  aliases: ["gpu"],
  group: "Jobs",
  summary: "Show the machines' GPUs, free ones first",
  nonBlocking: true,
  // It changes nothing, and a slow machine must not hold up the chat.
  urgent: true,
  args: [{ name: "machine", choices: machineChoices }],
  async run(context, args) {
    const { asked, spared } = await machinesToAsk(context, args.machine);
    const show = (reply: Reply): Promise<void> => context.tell(context.chat, reply);
    const probes = await look(asked, (soFar) => show({ body: renderGpus(soFar), status: "⏳ Asking", live: true }));
    const busy = Object.fromEntries(probes.filter(hasBusyGpus).map((each) => [each.machine, freeIn(each)]));
    const watch = {
      label: "Tell me when some are free",
      command: watchGpus.name,
      args: { free: JSON.stringify(busy) },
    };
    const note =
      spared.length > 0
        ? [advice(`Not used yet, so not asked: ${spared.join(", ")}. \`/gpus MACHINE\` asks one.`)]
        : [];
    const body = [...renderGpus(probes), ...note];
    await show({
      body: body.length > 0 ? body : [paragraph("There is no machine that you may use.")],
      actions: Object.keys(busy).length > 0 ? [[watch]] : [],
    });
    return undefined;
  },
});

export const watchGpus = defineLegacyCommand({
  name: "watch-gpus",
  summary: "Be told when GPUs become free",
  nonBlocking: true,
  async run(context, { free = "{}", stop }) {
    const { store, chat, sender, isPrivate, parentChat } = context;
    const names = watched(context, free).map(({ machine }) => machine.name);
    await store.transaction(async ({ timers }) => {
      for (const { id } of (await timers.all()).filter((timer) => isWatchOf({ chat, sender }, timer)))
        await timers.remove(id);
      const invocation = { command: checkGpus.name, args: { free, until: String(Date.now() + WATCH_MS) } };
      if (!stop) {
        await timers.add({
          chat,
          sender,
          isPrivate,
          parentChat,
          invocation,
          dueAt: Date.now(),
          cron: WATCH_EVERY,
          timezone: "UTC",
        });
      }
    });
    if (stop) return say("No longer watching.");
    const actions = [[{ label: "Stop watching", command: "watch-gpus", args: { stop: "yes" } }]];
    return {
      ...say(`You will hear when more GPUs are free on ${names.join(", ")}, within the next 24 hours.`),
      actions,
    };
  },
});

export const checkGpus = defineLegacyCommand({
  name: "check-gpus",
  summary: "See whether GPUs have become free",
  nonBlocking: true,
  repeatable: true,
  async run(context, { free = "{}", until, timer }) {
    const { store, sender, adapter } = context;
    const stop = (): Promise<boolean> => store.timers.remove(Number(timer));
    let before: ReturnType<typeof watched>;
    try {
      before = watched(context, free);
    } catch (error) {
      await stop();
      throw error;
    }
    const probes = await look(before.map(({ machine }) => machine));
    const freed = probes.filter((each, index) => freeIn(each) > (before[index]?.free ?? 0));
    if (freed.length === 0) {
      if (Date.now() > Number(until)) {
        return (await stop()) ? say("No GPU became free in 24 hours. /gpus watches again.") : undefined;
      }
      // One that is taken meanwhile, and then let go, is news too.
      const counts = probes.map((each, index) => [
        each.machine,
        each.report && !each.report.problem ? freeIn(each) : before[index]?.free,
      ]);
      const invocation = { command: "check-gpus", args: { free: JSON.stringify(Object.fromEntries(counts)), until } };
      const own = (await store.timers.all()).find(({ id }) => id === Number(timer));
      if (own) await store.timers.change({ ...own, invocation });
      return undefined;
    }
    if (!(await stop())) return undefined;
    const news = freed.map((each) => `${count(freeIn(each), "GPU")} on ${each.machine}`).join(", ");
    return {
      body: [paragraph(`Free now: ${news}.`), ...renderGpus(freed)],
      notify: adapter.limits.notifies ? sender : undefined,
    };
  },
});

function isWatchOf({ chat, sender }: Pick<Context, "chat" | "sender">, timer: Timer): boolean {
  return timer.invocation.command === checkGpus.name && timer.chat === chat && timer.sender.id === sender.id;
}

/** `free` holds how many each machine had. */
function watched({ machines, sender }: Context, free: string): { machine: Machine; free: number }[] {
  const counts = Object.entries(JSON.parse(free) as Record<string, number>);
  return counts.map(([name, had]) => ({ machine: machines.get(name, sender), free: had }));
}

/** Asking installs the daemon, which a host that is merely in `~/.ssh/config` must not get unasked. */
async function machinesToAsk(
  context: Context,
  named: string | undefined,
): Promise<{ asked: Machine[]; spared: string[] }> {
  const { machines, sender, config } = context;
  if (named) return { asked: [machines.get(named, sender)], spared: [] };
  const inUse = new Set((await visibleSessions(context)).map(({ machine }) => machine));
  const isOurs = ({ name, state, peer }: Machine): boolean =>
    Object.keys(config.peers).length > 0 || inUse.has(name) || state === "connected" || peer.transport === "local";
  const all = machines.list(sender);
  return { asked: all.filter(isOurs), spared: all.filter((each) => !isOurs(each)).map(({ name }) => name) };
}

/** Asks all at once. While some are slow, `onNews` hears of each answer. */
async function look(machines: readonly Machine[], onNews?: (soFar: GpuProbe[]) => Promise<void>): Promise<GpuProbe[]> {
  const probes: GpuProbe[] = machines.map(({ name }) => ({ machine: name }));
  const pending = new Set<Promise<void>>();
  for (const [index, machine] of machines.entries()) {
    const answer: Promise<void> = machine
      .call("gpu.list", { settings: machine.settings })
      .then(
        (report) => ({ report }),
        (error: unknown) => ({ failure: toUserError(error).message }),
      )
      .then((found) => {
        probes[index] = { machine: machine.name, ...found };
        pending.delete(answer);
      });
    pending.add(answer);
  }
  const deadline = performance.now() + TIMEOUT_MS;
  await withTimeout(FIRST_VIEW_MS, Promise.all(pending));
  while (pending.size > 0 && performance.now() < deadline) {
    const next = Promise.race(pending);
    await onNews?.(probes);
    await withTimeout(deadline - performance.now(), next);
  }
  return [...probes];
}
