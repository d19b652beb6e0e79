import { defineCommand } from "../../app/command.ts";
import { splitCommand } from "../../app/parse-command.ts";
import { UserError } from "../../lib/errors.ts";
import { RUN_SCHEDULE, SCHEDULE } from "./command-refs.ts";
import {
  addSchedule,
  getDefaultTimezone,
  listSchedules,
  removeSchedule,
  runSchedule,
  unknownScheduleError,
} from "./operations.ts";
import { renderAdded, renderList, renderRemoved, renderRun } from "./render.ts";
import { TIME_EXAMPLES } from "./time-errors.ts";
import { parseWhen } from "./when.ts";

const LIST_REQUEST = /^(list|ls)\.?$/i;
/** For example `remove 3` or `cancel #3.` */
const REMOVE_REQUEST = /^(?:remove|rm|delete|cancel) #?(\S+?)\.?$/i;

export const scheduleCommand = defineCommand(SCHEDULE, {
  aliases: ["schedules"],
  group: "Jobs",
  summary: "Send the agent a prompt later, or regularly",
  details: [
    `Write a time and then the prompt. Examples of a time: ${TIME_EXAMPLES}. You can add a time zone after it, such as \`Europe/Berlin\`.`,
    "`/schedule` alone lists the schedules. `/schedule remove 3` removes one.",
  ].join("\n"),
  args: [{ name: "text", verbatim: true }],
  flags: [{ name: "tz" }],
  async run({ call, commands }, { text = "list", tz, page }) {
    if (LIST_REQUEST.test(text)) return renderList(await call(listSchedules, {}), page);
    const id = REMOVE_REQUEST.exec(text)?.[1];
    if (id !== undefined) {
      if (!/^[1-9]\d{0,14}$/.test(id)) throw unknownScheduleError(id);
      return renderRemoved(await call(removeSchedule, { id: Number(id) }));
    }

    const defaultZone = await call(getDefaultTimezone, {});
    const { rest: prompt, ...when } = await parseWhen(text, tz ?? defaultZone, Date.now());
    if (!prompt) {
      throw new UserError("bad_arguments", {
        message: "What should the agent do at that time?",
        next: "Write the prompt after the time.",
      });
    }
    if (splitCommand(commands, prompt)) {
      throw new UserError("bad_arguments", {
        message: "Only a prompt can be scheduled, not a command.",
        next: "Tell the agent what to do in your own words. It can start jobs too.",
      });
    }
    return renderAdded(await call(addSchedule, { ...when, prompt }));
  },
});

export const runScheduleCommand = defineCommand(RUN_SCHEDULE, {
  summary: "Send a scheduled prompt that is due",
  repeatable: true,
  async run({ call }, args) {
    const outcome = await call(runSchedule, {
      id: Number(args.timer),
      sessionId: args.session ?? "",
      prompt: args.text ?? "",
      mayHaveRun: Boolean(args.mayHaveRunAt),
      skip: Boolean(args.skip),
    });
    return renderRun(outcome, args);
  },
});
