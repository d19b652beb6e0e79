import { defineCommand } from "../../app/command.ts";
import { bold, say } from "../../chat/reply.ts";
import { TOOL_DISPLAYS, type ToolDisplay } from "../../db/tables.ts";
import { UserError } from "../../lib/errors.ts";

const MEANINGS: Readonly<Record<ToolDisplay, string>> = {
  buffer: "one status line",
  append: "each call as it happens",
  batch: "summaries of many calls",
  timer: "a clock, then the answer",
};

export const toolDisplay = defineCommand<"style">({
  name: "tool-display",
  group: "The agent",
  summary: "Choose how this chat shows tool calls",
  details: TOOL_DISPLAYS.map((style) => `\`${style}\`: ${MEANINGS[style]}.`).join("\n"),
  args: [
    {
      name: "style",
      question: "How should tool calls be shown?",
      choices: async ({ store, chat }) => {
        const current = (await store.chats.get(chat)).toolDisplay;
        return TOOL_DISPLAYS.map((value) => ({
          value,
          label: `${value === current ? "✓ " : ""}${value}: ${MEANINGS[value]}`,
        }));
      },
    },
  ],
  async run({ store, chat, adapter }, args) {
    if (adapter.limits.readsFromStore) return say("A page shows every tool call, folded.");
    const style = TOOL_DISPLAYS.find((each) => each === args.style.toLowerCase());
    if (!style) {
      throw new UserError("bad_arguments", {
        message: `There is no style ${args.style}.`,
        next: `Use ${TOOL_DISPLAYS.join(", ")}.`,
      });
    }
    await store.chats.setToolDisplay(chat, style);
    return say("Tool calls are shown as ", bold(style), `: ${MEANINGS[style]}.`);
  },
});
