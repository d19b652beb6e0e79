import { MODES } from "@farhand/protocol";
import { defineCommand } from "../../app/command.ts";
import { bold, say } from "../../chat/reply.ts";
import { requireWithinCap, threadNamed } from "../../features/issues/threads.ts";
import { attachedSession, MODE_MEANINGS, modeChoices, modeName, readMode } from "../lookups.ts";

export const mode = defineCommand<"mode">({
  name: "mode",
  group: "The agent",
  summary: "Choose what the agent may do unasked",
  isPublic: true,
  audited: true,
  details: MODES.map((each) => `\`${each}\` ${MODE_MEANINGS[each]}.`).join("\n"),
  args: [
    {
      name: "mode",
      question: "Which mode?",
      choices: async (context) => modeChoices((await attachedSession(context)).session.mode),
    },
  ],
  async run(context, args) {
    const wanted = readMode(args.mode);
    const { session, machine } = await attachedSession(context);
    requireWithinCap(threadNamed(context, session.issue), wanted);
    await machine.call("session.set_mode", { sessionId: session.id, mode: wanted });
    await context.store.sessions.setMode(session.id, wanted);
    return say("Mode ", bold(modeName(wanted)), `: ${MODE_MEANINGS[wanted]}.`);
  },
});
