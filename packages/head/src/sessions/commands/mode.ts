import { MODES } from "@farhand/protocol";
import { defineCommand } from "../../app/command.ts";
import { bold, say } from "../../chat/reply.ts";
import { MODE } from "../command-refs.ts";
import { MODE_MEANINGS, modeChoices, modeName, readMode } from "../modes.ts";
import { getSession } from "../operations/queries.ts";
import { setMode } from "../operations/settings.ts";

export const mode = defineCommand(MODE, {
  group: "The agent",
  summary: "Choose what needs your approval",
  isPublic: true,
  details: MODES.map((each) => `\`${each}\` ${MODE_MEANINGS[each]}.`).join("\n"),
  args: [
    {
      name: "mode",
      question: "Which mode?",
      choices: async ({ call }) => modeChoices((await call(getSession, {})).mode),
    },
  ],
  async run({ call }, args) {
    const mode = readMode(args.mode);
    await call(setMode, { mode });
    return say("Mode ", bold(modeName(mode)), `: ${MODE_MEANINGS[mode]}.`);
  },
});
