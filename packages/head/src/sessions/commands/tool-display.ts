import { defineCommand } from "../../app/command.ts";
import { bold, say } from "../../chat/reply.ts";
import type { ToolDisplay } from "../../db/tables.ts";
import { TOOL_DISPLAYS } from "../../db/tables.ts";
import { UserError } from "../../lib/errors.ts";
import { TOOL_DISPLAY } from "../command-refs.ts";
import { getToolDisplay, setToolDisplay } from "../operations/settings.ts";

const MEANINGS: Readonly<Record<ToolDisplay, string>> = {
  buffer: "one status line",
  append: "each call as it happens",
  batch: "summaries of many calls",
  timer: "a timer, then the answer",
};

export const toolDisplay = defineCommand(TOOL_DISPLAY, {
  group: "The agent",
  summary: "Choose how this chat shows tool calls",
  details: TOOL_DISPLAYS.map((style) => `\`${style}\`: ${MEANINGS[style]}.`).join("\n"),
  args: [
    {
      name: "style",
      question: "How should tool calls be shown?",
      choices: async ({ call }) => {
        const current = await call(getToolDisplay, {});
        return TOOL_DISPLAYS.map((value) => ({
          value,
          label: `${value === current ? "✓ " : ""}${value}: ${MEANINGS[value]}`,
        }));
      },
    },
  ],
  async run({ call, limits }, args) {
    if (limits.readsFromStore) return say("This page always shows every tool call, collapsed.");
    const style = TOOL_DISPLAYS.find((each) => each === args.style.toLowerCase());
    if (!style) {
      throw new UserError("bad_arguments", {
        message: `There is no style ${args.style}.`,
        next: `Use ${TOOL_DISPLAYS.join(", ")}.`,
      });
    }
    await call(setToolDisplay, { style });
    return say("Tool calls are shown as ", bold(style), `: ${MEANINGS[style]}.`);
  },
});
