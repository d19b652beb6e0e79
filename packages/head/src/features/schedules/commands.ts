import { audited } from "../../app/audit.ts";
import type { Context } from "../../app/legacy.ts";
import { defineLegacyCommand } from "../../app/legacy.ts";
import { pageOfList } from "../../app/paging.ts";
import { splitCommand } from "../../app/parse-command.ts";
import { advice, bold, code, type Inline, inRows, lines, type Reply, say } from "../../chat/reply.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import type { Timer } from "../../db/repositories/timers.ts";
import { showTime } from "../../lib/cron.ts";
import { UserError } from "../../lib/errors.ts";
import { excerpt } from "../../lib/format.ts";
import type { Action } from "../../lib/invocation.ts";
import { nameAndPlace } from "../../sessions/describe.ts";
import { requireSession, visibleSessions } from "../../sessions/lookups.ts";
import { queuePrompt } from "../../sessions/queue-prompt.ts";
import { expandCustomCommand } from "../library/custom-commands.ts";
import { EXAMPLES, readWhen, showCron } from "./when.ts";

const MAX_SCHEDULES = 20;

export const schedule = defineLegacyCommand({
  name: "schedule",
  aliases: ["schedules"],
  group: "Jobs",
  summary: "Send the agent a prompt later, or regularly",
  details: `TEXT is a time, and then the prompt. The time is like ${EXAMPLES}, and a zone such as \`Europe/Berlin\` may follow it.\nAlone, it lists the schedules. \`/schedule remove 3\` removes one.`,
  args: [{ name: "text", verbatim: true }],
  flags: [{ name: "tz" }],
  async run(context, { text = "list", tz, page }) {
    if (/^(list|ls)\.?$/i.test(text)) return listSchedules(context, page);
    const [, id] = /^(?:remove|rm|delete|cancel) #?(\S+?)\.?$/i.exec(text) ?? [];
    if (id) return removeSchedule(context, id);

    const { store, chat, sender, isPrivate, parentChat, config } = context;
    const { session } = await requireSession(context);
    const usualZone = tz ?? config.timezone ?? Intl.DateTimeFormat().resolvedOptions().timeZone;
    const { rest: prompt, ...when } = readWhen(text, usualZone, Date.now());
    if (!prompt) {
      throw new UserError("bad_arguments", {
        message: "What should the agent do then?",
        next: "Put the prompt after the time.",
      });
    }
    if (splitCommand(context.commands, prompt)) {
      throw new UserError("bad_arguments", {
        message: "Only a prompt can be scheduled, and no command.",
        next: "Ask the agent in words; it can start jobs.",
      });
    }
    if ((await schedules(context)).filter((each) => each.session.id === session.id).length >= MAX_SCHEDULES) {
      throw new UserError("queue_full", {
        message: `${session.name} has ${MAX_SCHEDULES} schedules already.`,
        next: "/schedule lists them, to remove some.",
      });
    }
    const invocation = { command: runSchedule.name, args: { session: session.id, text: prompt } };
    const timer = { ...when, chat, sender, isPrivate, parentChat, invocation };
    const details = { in: nameAndPlace(session), when: when.cron ?? new Date(when.dueAt).toISOString() };
    const added = { ...timer, id: await audited(context, "schedule", details, () => store.timers.add(timer)) };
    return {
      body: [lines([[`Schedule #${added.id}, for `, bold(session.name), "."], ...describe(added)])],
      actions: [[removal(added, "Remove")]],
    };
  },
});

export const runSchedule = defineLegacyCommand({
  name: "run-schedule",
  summary: "Send a prompt whose time has come",
  repeatable: true,
  async run(context, { session: id = "", text = "", timer, mayHaveRunAt, skip }): Promise<Reply | undefined> {
    const { store, machines, sender, chat } = context;
    const session = await store.sessions.byId(id);
    const words = `“${excerpt(text, 200)}”`;
    if (!session || session.destroyed) {
      await store.timers.remove(Number(timer));
      return say(`⏰ ${words} did not run, and is removed: its session has been destroyed.`);
    }
    machines.get(session.machine, sender);
    if (skip) return say(`⏰ Skipped: ${words}`);
    if (mayHaveRunAt) {
      const invocation = { command: runSchedule.name, args: { session: id, text, timer } };
      const choices: Action[] = [
        { ...invocation, label: "Run it now", stance: "accept" },
        { ...invocation, label: "Skip", stance: "decline", args: { ...invocation.args, skip: "yes" } },
      ];
      const doubt = "Farhand's database has been restored from a backup, so it may have run already.";
      return {
        ...say(`⏰ Run ${words} in ${session.name} now?\nIt was due on ${mayHaveRunAt}. ${doubt}`),
        actions: [choices],
      };
    }
    const expanded = await expandCustomCommand(context, session, text);
    if ((await store.turns.unfinished(id)).some(({ prompt }) => prompt === expanded)) {
      return say(`⏰ ${words} is skipped this time: the last one has not finished.`);
    }
    await context.tell(session.attached ? session.chat : chat, say(`⏰ To ${session.name}: ${words}`));
    // Finished along with it, so that a restart cannot send it again.
    await queuePrompt(context, session, { text: expanded }, ({ inbox }) =>
      inbox.finish({ id: context.inputId, chat }).then(() => true),
    );
    return undefined;
  },
});

async function schedules(context: Context): Promise<{ timer: Timer; session: Session }[]> {
  const sessions = new Map((await visibleSessions(context)).map((session) => [session.id, session]));
  return (await context.store.timers.all()).flatMap((timer) => {
    const session = timer.invocation.command === runSchedule.name && sessions.get(timer.invocation.args.session ?? "");
    return session ? [{ timer, session }] : [];
  });
}

async function listSchedules(context: Context, page: string | undefined): Promise<Reply> {
  const all = await schedules(context);
  if (all.length === 0) {
    return { body: [advice("Nothing is scheduled. Try `/schedule daily 07:30 Sum up the night's runs`.")] };
  }
  const { items, navigation, status } = pageOfList(all, { command: schedule.name, args: { page } });
  const removals = items.map(({ timer }) => removal(timer, `Remove #${timer.id}`));
  return {
    body: items.map(({ timer, session }) => lines([[bold(`#${timer.id}, for ${session.name}`)], ...describe(timer)])),
    status,
    actions: [...inRows(removals, 3), ...navigation],
  };
}

async function removeSchedule(context: Context, id: string): Promise<Reply> {
  const found = (await schedules(context)).find(({ timer }) => String(timer.id) === id);
  if (!found) {
    throw new UserError("schedule_unknown", {
      message: `There is no schedule ${id}.`,
      next: "/schedule lists them, with their numbers.",
    });
  }
  await context.store.timers.remove(found.timer.id);
  return say(`Removed: “${excerpt(found.timer.invocation.args.text ?? "", 100)}”`);
}

function describe({ dueAt, cron, timezone, invocation }: Timer): Inline[][] {
  const time = showTime(dueAt, timezone);
  return [
    cron ? [showCron(cron) ?? code(cron), `, next on ${time}`] : [`Once, on ${time}`],
    [`“${excerpt(invocation.args.text ?? "", 100)}”`],
  ];
}

function removal({ id }: Timer, label: string): Action {
  return { label, command: "schedule", args: { text: `remove ${id}` } };
}
