import * as z from "zod";
import { audited } from "../../app/audit.ts";
import { defineOperation, type OperationContext } from "../../app/operation.ts";
import type { Transaction } from "../../db/records.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import type { Timer } from "../../db/repositories/timers.ts";
import { isCronExpression } from "../../lib/cron.ts";
import { UserError } from "../../lib/errors.ts";
import { excerpt } from "../../lib/format.ts";
import { isTimeZone } from "../../lib/time-zone.ts";
import { nameAndPlace } from "../../sessions/describe.ts";
import { requireSession, SessionInput, visibleSessions } from "../../sessions/lookups.ts";
import { queuePrompt } from "../../sessions/queue-prompt.ts";
import { expandCustomCommand } from "../library/custom-commands.ts";
import { RUN_SCHEDULE } from "./command-refs.ts";

const MAX_SCHEDULES_PER_SESSION = 20;

export interface Schedule extends Pick<Timer, "id" | "dueAt" | "cron" | "timezone"> {
  readonly sessionId: string;
  readonly sessionName: string;
  readonly prompt: string;
}

/** The zone of a time that names none. Throws if there is no session for which the caller may schedule a prompt. */
export const getDefaultTimezone = defineOperation({
  name: "schedule.defaultTimezone",
  input: SessionInput,
  async run(context, { sessionId }) {
    await requireSession(context, sessionId);
    return context.config.timezone ?? Intl.DateTimeFormat().resolvedOptions().timeZone;
  },
});

export const addSchedule = defineOperation({
  name: "schedule.add",
  input: SessionInput.extend({
    prompt: z.string().min(1),
    dueAt: z.int(),
    cron: z.string().refine(isCronExpression).optional(),
    timezone: z.string().refine(isTimeZone),
  }),
  async run(context, { sessionId, prompt, dueAt, cron, timezone }) {
    const { store, chat, actor, isPrivate, parentChat } = context;
    const { session } = await requireSession(context, sessionId);
    const existing = (await visibleSchedules(context)).filter((schedule) => schedule.sessionId === session.id);
    if (existing.length >= MAX_SCHEDULES_PER_SESSION) {
      throw new UserError("queue_full", {
        message: `${session.name} already has ${MAX_SCHEDULES_PER_SESSION} schedules, which is the limit.`,
        next: "Send /schedule to see them, and remove one.",
      });
    }
    const invocation = RUN_SCHEDULE.invocation({ session: session.id, text: prompt });
    const timer = { dueAt, cron, timezone, chat, sender: actor, isPrivate, parentChat, invocation };
    const details = { in: nameAndPlace(session), when: cron ?? new Date(dueAt).toISOString() };
    const id = await audited(context, "schedule", details, () => store.timers.add(timer));
    return toSchedule({ ...timer, id }, session);
  },
});

/** The soonest first. */
export const listSchedules = defineOperation({
  name: "schedule.list",
  input: z.object({}),
  run: visibleSchedules,
});

/** Returns the schedule that was removed. */
export const removeSchedule = defineOperation({
  name: "schedule.remove",
  input: z.object({ id: z.int() }),
  async run(context, { id }) {
    const schedule = (await visibleSchedules(context)).find((each) => each.id === id);
    if (!schedule) throw unknownScheduleError(String(id));
    await context.store.timers.remove(id);
    return schedule;
  },
});

export type RunOutcome =
  | { readonly status: "queued" | "skipped" | "still_running" | "session_destroyed" }
  | { readonly status: "needs_confirmation"; readonly sessionName: string };

/** Sends a prompt that is due. */
export const runSchedule = defineOperation({
  name: "schedule.run",
  input: z.object({
    id: z.int(),
    sessionId: z.string(),
    prompt: z.string(),
    /** The store was restored from a backup, so the prompt may have been sent already. */
    mayHaveRun: z.boolean().optional(),
    skip: z.boolean().optional(),
  }),
  async run(context, { id, sessionId, prompt, mayHaveRun, skip }): Promise<RunOutcome> {
    const { store, machines, actor, chat, inputId } = context;
    const session = await store.sessions.byId(sessionId);
    if (!session || session.destroyed) {
      await removeTimerOfSession(context, id, sessionId);
      return { status: "session_destroyed" };
    }
    machines.get(session.machine, actor);
    if (skip) return { status: "skipped" };
    if (mayHaveRun) return { status: "needs_confirmation", sessionName: session.name };

    const text = await expandCustomCommand(context, session, prompt);
    const unfinished = await store.turns.unfinished(sessionId);
    if (unfinished.some((turn) => turn.prompt === text)) return { status: "still_running" };
    await context.notify(session.attached ? session.chat : chat, `⏰ To ${session.name}: “${excerpt(prompt, 200)}”`);
    // The input is finished in the transaction that queues the prompt, so that a restart cannot send it again.
    const finishInput = async ({ inbox }: Transaction): Promise<boolean> => {
      if (inputId !== undefined) await inbox.finish({ id: inputId, chat });
      return true;
    };
    await queuePrompt(context, session, { text }, finishInput);
    return { status: "queued" };
  },
});

export function unknownScheduleError(id: string): UserError {
  return new UserError("schedule_unknown", {
    message: `There is no schedule ${id}.`,
    next: "Send /schedule to see the schedules and their numbers.",
  });
}

/** Checks the timer's session, or a caller could remove any timer by naming a session that does not exist. */
async function removeTimerOfSession({ store }: OperationContext, id: number, sessionId: string): Promise<void> {
  const timer = (await store.timers.all()).find((each) => each.id === id);
  if (timer?.invocation.args.session === sessionId) await store.timers.remove(id);
}

async function visibleSchedules(context: OperationContext): Promise<Schedule[]> {
  const sessions = new Map((await visibleSessions(context)).map((session) => [session.id, session]));
  return (await context.store.timers.all()).flatMap((timer) => {
    const { command, args } = timer.invocation;
    const session = command === RUN_SCHEDULE.name ? sessions.get(args.session ?? "") : undefined;
    return session ? [toSchedule(timer, session)] : [];
  });
}

function toSchedule({ id, dueAt, cron, timezone, invocation }: Timer, session: Session): Schedule {
  const prompt = invocation.args.text ?? "";
  return { id, dueAt, cron, timezone, sessionId: session.id, sessionName: session.name, prompt };
}
