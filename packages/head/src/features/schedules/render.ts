import { pageOfList } from "../../app/paging.ts";
import { advice, bold, code, type Inline, inRows, lines, type Reply, say } from "../../chat/reply.ts";
import { showTime } from "../../lib/cron.ts";
import { excerpt } from "../../lib/format.ts";
import type { Action, Args } from "../../lib/invocation.ts";
import { RUN_SCHEDULE, SCHEDULE } from "./command-refs.ts";
import type { RunOutcome, Schedule } from "./operations.ts";
import { describeCron } from "./recurrence.ts";

export function renderAdded(schedule: Schedule): Reply {
  return {
    body: [lines([[`Schedule #${schedule.id}, for `, bold(schedule.sessionName), "."], ...describe(schedule)])],
    actions: [[removeButton(schedule, "Remove")]],
  };
}

export function renderList(schedules: readonly Schedule[], page: string | undefined): Reply {
  if (schedules.length === 0) {
    return { body: [advice("Nothing is scheduled. Try `/schedule daily 07:30 Summarize last night's jobs`.")] };
  }
  const { items, navigation, status } = pageOfList(schedules, SCHEDULE.invocation({ page }));
  const buttons = items.map((schedule) => removeButton(schedule, `Remove #${schedule.id}`));
  return {
    body: items.map((schedule) =>
      lines([[bold(`#${schedule.id}, for ${schedule.sessionName}`)], ...describe(schedule)]),
    ),
    status,
    actions: [...inRows(buttons, 3), ...navigation],
  };
}

export function renderRemoved({ prompt }: Schedule): Reply {
  return say(`Removed: “${excerpt(prompt, 100)}”`);
}

export function renderRun(outcome: RunOutcome, { session, text = "", timer, mayHaveRunAt }: Args): Reply | undefined {
  const prompt = `“${excerpt(text, 200)}”`;
  switch (outcome.status) {
    case "queued":
      return undefined;
    case "skipped":
      return say(`⏰ Skipped: ${prompt}`);
    case "still_running":
      return say(`⏰ ${prompt} was skipped this time, because its previous run has not finished.`);
    case "session_destroyed":
      return say(`⏰ ${prompt} did not run, because its session was destroyed. The schedule has been removed.`);
    case "needs_confirmation": {
      const reason = "Farhand's database has been restored from a backup, so it may have run already.";
      const buttons = [
        RUN_SCHEDULE.button("Run it now", { session, text, timer }, { stance: "accept" }),
        RUN_SCHEDULE.button("Skip", { session, text, timer, skip: "yes" }, { stance: "decline" }),
      ];
      return {
        ...say(`⏰ Run ${prompt} in ${outcome.sessionName} now?\nIt was due on ${mayHaveRunAt}. ${reason}`),
        actions: [buttons],
      };
    }
  }
}

function describe({ dueAt, cron, timezone, prompt }: Schedule): Inline[][] {
  const time = showTime(dueAt, timezone);
  return [
    cron ? [describeCron(cron) ?? code(cron), `, next on ${time}`] : [`Once, on ${time}`],
    [`“${excerpt(prompt, 100)}”`],
  ];
}

function removeButton({ id }: Schedule, label: string): Action {
  return SCHEDULE.button(label, { text: `remove ${id}` });
}
