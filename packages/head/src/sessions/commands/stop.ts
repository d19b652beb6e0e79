import { type Context, defineCommand } from "../../app/command.ts";
import { inRows, say } from "../../chat/reply.ts";
import { commandOf } from "../../db/repositories/inbox.ts";
import type { Records } from "../../db/store.ts";
import { get } from "../../features/files/commands.ts";
import { jobAction } from "../../features/jobs/render-job.ts";
import { runAction } from "../../features/workflows/render-run.ts";
import { count } from "../../lib/format.ts";
import { sessionHere } from "../lookups.ts";

const MAX_OFFERED = 6;

export const stop = defineCommand({
  name: "stop",
  aliases: ["interrupt"],
  group: "The agent",
  summary: "End the turn and empty the queue",
  isPublic: true,
  details: "Between turns, it ends a `/get`, or else what the agent has running in the background.",
  urgent: true,
  async run(context, args) {
    const { store, machines, chat, sender } = context;
    const session = await sessionHere(context);
    const machine = session && machines.get(session.machine, sender);
    const { notes, isTurnEnding } = await store.transaction(async (records) => {
      const unfinished = session ? await records.turns.unfinished(session.id) : [];
      // A Stop button stands for its own turn, and must not end the next one.
      if (args.turn !== undefined && !unfinished.some(({ id }) => String(id) === args.turn)) {
        return { notes: ["That turn has already ended."], isTurnEnding: true };
      }
      const dropped = await dropWaitingInputs(records, context);
      const notes = dropped > 0 ? [`Dropped ${count(dropped, "waiting message")}.`] : [];
      const last = unfinished.at(-1);
      if (!session || !last) return { notes, isTurnEnding: false };
      await records.sessions.requestStop(session.id, last.id);
      const mayBeRunning = unfinished.some(({ state, attempted }) => state === "open" || attempted);
      if (mayBeRunning && (await records.machines.problem(session.machine))) {
        notes.push(`The machine is out of reach. The turn will be stopped as soon as it is back.`);
      }
      return { notes, isTurnEnding: true };
    });
    if (!isTurnEnding && (await stopDownloads(context))) return notes.length > 0 ? say(notes.join(" ")) : undefined;
    // The link that follows it may be another head's.
    const isReachable =
      machine?.state === "connected" || (store.isShared && machine && !(await store.machines.problem(machine.name)));
    if (!isTurnEnding && session && machine && isReachable) {
      const { interrupted } = await machine.call("session.interrupt", { sessionId: session.id });
      if (interrupted) notes.push("Stopped the agent's background work.");
    }
    const runs =
      isTurnEnding || notes.length > 0
        ? []
        : (await store.runs.unsettled()).filter(
            (run) => run.chat === chat && !run.outcome && machines.mayUse(run.machine, sender),
          );
    if (runs.length > 0) {
      const actions = runs.slice(0, MAX_OFFERED).map((run) => runAction(`Cancel ${run.name}`, "cancel", run));
      return { ...say("/stop leaves a workflow's run alone."), actions: inRows(actions, 2) };
    }
    const jobs = session && !isTurnEnding && notes.length === 0 ? await store.jobs.unfinished(session.id) : [];
    if (jobs.length > 0) {
      const actions = jobs.slice(0, MAX_OFFERED).map((job) => jobAction(`Stop ${job.name}`, "kill", job));
      return {
        ...say(`The agent is idle. /stop leaves its ${count(jobs.length, "job")} alone.`),
        actions: inRows(actions, 2),
      };
    }
    // A turn says by itself that it has stopped.
    return notes.length > 0 ? say(notes.join(" ")) : isTurnEnding ? undefined : say("Nothing is running.");
  },
});

/** Each notices at its next report of progress, and says itself that it has stopped. Returns whether there was one. */
async function stopDownloads({ store: { inbox }, chat }: Context): Promise<boolean> {
  const downloads = (await inbox.unfinished(chat)).filter((item) => item.started && commandOf(item) === get.name);
  for (const item of downloads) await inbox.finish(item);
  return downloads.length > 0;
}

async function dropWaitingInputs({ inbox }: Records, { chat, inputId }: Context): Promise<number> {
  const waiting = (await inbox.unfinished(chat)).filter(
    ({ id, started, urgent }) => id < inputId && !started && !urgent,
  );
  for (const item of waiting) await inbox.finish(item);
  return waiting.length;
}
