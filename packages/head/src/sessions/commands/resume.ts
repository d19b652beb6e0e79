import { defineCommand } from "../../app/command.ts";
import { bold, code, say } from "../../chat/reply.ts";
import { count } from "../../lib/format.ts";
import { EXIT, RESUME, resumeButton } from "../command-refs.ts";
import { placeOf } from "../describe.ts";
import { attachSession, detachSession } from "../operations/lifecycle.ts";
import { sessionChoices, sessionNamed } from "./choices.ts";

export const resume = defineCommand(RESUME, {
  group: "Sessions",
  summary: "Go back to a session, and see what you missed",
  attaches: true,
  args: [
    {
      name: "session",
      question: "Which session?",
      rest: true,
      choices: sessionChoices,
    },
  ],
  async run(context, args) {
    const session = await sessionNamed(context, args.session, (name) => resumeButton({ name }));
    if (context.limits.hasChatPerSession) return { ...say("Opened ", bold(session.name), "."), opens: session.id };
    if (session.attached && session.chat === context.chat) {
      return say("This chat is already in ", bold(session.name), ".");
    }
    // The reply takes its place in the chat now, so that the missed turns come after it.
    await context.progress(`Resuming ${session.name}…`);
    const { missedTurns } = await context.call(attachSession, { sessionId: session.id });
    if (session.attached) {
      const moved = say(`${session.name} has been resumed in another chat.`);
      await context.tell(session.chat, { ...moved, actions: [[resumeButton(session)]] });
    }
    const nextStep = missedTurns > 0 ? `${count(missedTurns, "turn")} to catch up on.` : "Send a message to continue.";
    return say("Resumed ", bold(session.name), " in ", code(placeOf(session)), `\n${nextStep}`);
  },
});

export const exit = defineCommand(EXIT, {
  group: "Sessions",
  summary: "Leave the session; it keeps working",
  isPublic: true,
  async run({ call, limits }) {
    if (limits.hasChatPerSession) return say("You can just leave the page. The agent keeps working.");
    const left = await call(detachSession, {});
    if (!left) return say("There is no session in this chat.");
    const reply = say(
      "Left ",
      bold(left.session.name),
      ".",
      left.isWorking && " It keeps working, and you will get a message when it is done.",
    );
    return { ...reply, actions: [[resumeButton(left.session)]] };
  },
});
