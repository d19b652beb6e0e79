import { defineCommand } from "../../app/command.ts";
import { bold, code, say } from "../../chat/reply.ts";
import { UserError } from "../../lib/errors.ts";
import { count } from "../../lib/format.ts";
import { resumeAction } from "../command-refs.ts";
import { findSession, placeOf, sessionChoices, sessionToLeave } from "../lookups.ts";

export const resume = defineCommand<"session">({
  name: "resume",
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
    const { store, chat } = context;
    const session = await findSession(context, args.session, (name) => resumeAction({ name }));
    if (context.adapter.limits.hasChatPerSession)
      return { ...say("Opened ", bold(session.name), "."), opens: session.id };
    if (session.attached && session.chat === chat) return say("This chat is already in ", bold(session.name), ".");
    const missed = (await store.turns.unsettled(session.id)).length;
    // The reply takes its place in the chat now, so that what was missed comes after it.
    await context.progress(`Resuming ${session.name}…`);
    await store.transaction(({ sessions }) => sessions.attach(session.id, chat));
    if (session.attached) {
      const moved = say(`${session.name} has been resumed in another chat.`);
      await context.tell(session.chat, { ...moved, actions: [[resumeAction(session)]] });
    }
    const news = missed > 0 ? `${count(missed, "turn")} to catch up on.` : "Send a message to go on.";
    return say("Resumed ", bold(session.name), " in ", code(placeOf(session)), `\n${news}`);
  },
});

export const exit = defineCommand({
  name: "exit",
  group: "Sessions",
  summary: "Leave the session; its work goes on",
  isPublic: true,
  async run(context) {
    const { store, chat } = context;
    if (context.adapter.limits.hasChatPerSession) return say("Just leave the page; the work goes on.");
    const session = await sessionToLeave(context);
    if (!session) return say("There is no session in this chat.");
    const isWorking = (await store.turns.unfinished(session.id)).length > 0;
    // Nothing would bring the thread back to it.
    if (isWorking && context.adapter.limits.isPublic) {
      throw new UserError("session_busy", {
        message: "The agent is still at work.",
        next: "Wait for it, or `/stop` it.",
      });
    }
    await store.sessions.detach(chat);
    const reply = say(
      "Left ",
      bold(session.name),
      ".",
      isWorking && " It goes on working, and you will hear when it is done.",
    );
    return { ...reply, actions: [[resumeAction(session)]] };
  },
});
