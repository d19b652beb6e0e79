import { defineCommand } from "../../../app/command.ts";
import { advice, paragraph, type Reply, say } from "../../../chat/reply.ts";
import { count } from "../../../lib/format.ts";
import { machineChoices } from "../../../sessions/commands/choices.ts";
import { CHECK_GPUS, GPUS, WATCH_GPUS } from "../command-refs.ts";
import { countFreeGpus, type GpuProbe, hasBusyGpus, probeGpus } from "../gpu-probes.ts";
import { checkGpuWatch, getGpuReport, listGpuMachines, startGpuWatch, stopGpuWatch } from "../operations/gpus.ts";
import { renderGpus } from "../render-gpus.ts";

export const gpus = defineCommand(GPUS, {
  aliases: ["gpu"],
  group: "Jobs",
  summary: "Show the machines' GPUs, free ones first",
  nonBlocking: true,
  // It changes nothing, and a slow machine must not hold up the chat.
  urgent: true,
  args: [{ name: "machine", choices: machineChoices }],
  async run({ call, tell, chat }, args) {
    const { toAsk, skipped } = await call(listGpuMachines, { machine: args.machine });
    const probes = await probeGpus(
      toAsk,
      (machine) => call(getGpuReport, { machine }),
      (soFar) => tell(chat, { body: renderGpus(soFar), status: "⏳ Checking", live: true }),
    );
    await tell(chat, renderOverview(probes, skipped));
    return undefined;
  },
});

export const watchGpus = defineCommand(WATCH_GPUS, {
  summary: "Get a message when GPUs become free",
  nonBlocking: true,
  async run({ call }, { free, stop }) {
    if (stop) {
      await call(stopGpuWatch, {});
      return say("Stopped watching for free GPUs.");
    }
    const { machines } = await call(startGpuWatch, { free: parseCounts(free) });
    return {
      ...say(`You will get a message if more GPUs become free on ${machines.join(", ")} in the next 24 hours.`),
      actions: [[WATCH_GPUS.button("Stop watching", { stop: "yes" })]],
    };
  },
});

export const checkGpus = defineCommand(CHECK_GPUS, {
  summary: "Check whether GPUs have become free",
  nonBlocking: true,
  repeatable: true,
  async run({ call, actor, limits }, { free, until, timer }) {
    const result = await call(checkGpuWatch, { timerId: Number(timer), free: parseCounts(free), until: Number(until) });
    if (result.outcome === "expired") return say("No GPU became free in 24 hours. Send /gpus to watch again.");
    if (result.outcome !== "freed") return undefined;
    const amounts = result.freed.map((probe) => `${count(countFreeGpus(probe), "GPU")} on ${probe.machine}`);
    return {
      body: [paragraph(`Free now: ${amounts.join(", ")}.`), ...renderGpus(result.freed)],
      notify: limits.notifies ? actor : undefined,
    };
  },
});

function renderOverview(probes: readonly GpuProbe[], skipped: readonly string[]): Reply {
  const body = [...renderGpus(probes)];
  if (skipped.length > 0) {
    body.push(
      advice(
        `These machines were not checked, because you have not used them: ${skipped.join(", ")}. Send \`/gpus MACHINE\` to check one.`,
      ),
    );
  }
  if (body.length === 0) return say("There is no machine that you may use.");
  const busy = probes.filter(hasBusyGpus);
  if (busy.length === 0) return { body };
  const free = JSON.stringify(Object.fromEntries(busy.map((probe) => [probe.machine, countFreeGpus(probe)])));
  return { body, actions: [[WATCH_GPUS.button("Tell me when some are free", { free })]] };
}

/** Only Farhand's own buttons and timers supply this argument. */
function parseCounts(json = "{}"): Record<string, number> {
  return JSON.parse(json) as Record<string, number>;
}
