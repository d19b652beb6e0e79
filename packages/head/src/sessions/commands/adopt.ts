import { defineCommand } from "../../app/command.ts";
import { bold, code, inRows, lines, paragraph, say } from "../../chat/reply.ts";
import { duration, excerpt } from "../../lib/format.ts";
import { resumeAction } from "../command-refs.ts";
import { begin } from "../create.ts";
import { machineChoices, sessionHere, visibleSessions } from "../lookups.ts";

/** About one screen of a phone. */
const PAGE = 6;

export const adopt = defineCommand({
  name: "adopt",
  group: "Sessions",
  summary: "Continue a conversation that was begun in a terminal",
  nonBlocking: true,
  details:
    "Lists the agents' recent conversations on MACHINE, or on this chat's machine. Close it in the terminal first.",
  // It changes nothing, and a slow agent must not hold up the chat.
  urgent: true,
  args: [{ name: "machine", choices: machineChoices }],
  async run(context, args) {
    const usable = (await machineChoices(context)).map(({ value }) => value);
    const name = args.machine ?? (await sessionHere(context))?.machine ?? (usable.length === 1 ? usable[0] : undefined);
    if (name === undefined) {
      const actions = usable.slice(0, 20).map((machine) => ({ label: machine, command: "adopt", args: { machine } }));
      return { ...say("On which machine? Or type ", code("/adopt MACHINE"), "."), actions: inRows(actions, 2) };
    }
    const machine = context.machines.get(name, context.sender);
    await machine.connect(context.progress);
    await context.progress(`Looking for conversations on ${machine.name}…`);
    const { conversations, problems } = await machine.call("agent.list_conversations", { settings: machine.settings });
    const skip = Number(args.skip ?? 0);
    const page = conversations.slice(skip, skip + PAGE);
    const body = [
      paragraph(
        page.length > 0
          ? `Which conversation on ${machine.name}? Close it in its terminal first.`
          : `There is no conversation to adopt on ${machine.name}. Those that are sessions already are under /resume, and those whose folder is gone are left out.`,
      ),
      ...page.map(({ title, cliType, path, updatedAt }, index) =>
        lines([
          [bold(`${skip + index + 1}. ${excerpt(title, 70)}`)],
          [`${cliType}, ${duration(Math.max(Date.now() - updatedAt, 0))} ago, in `, code(path)],
        ]),
      ),
      ...problems.map((problem) => paragraph(`⚠️ ${problem}`)),
    ];
    const choices = page.map(({ title, cliType, path, sdkSessionId }, index) => ({
      label: `${skip + index + 1}. ${excerpt(title, 30)}`,
      command: "adopt-conversation",
      args: { machine: machine.name, cli: cliType, path, conversation: sdkSessionId },
    }));
    const older = { label: "Older", command: "adopt", args: { machine: machine.name, skip: String(skip + PAGE) } };
    return { body, actions: inRows(conversations.length > skip + PAGE ? [...choices, older] : choices, 1) };
  },
});

export const adoptConversation = defineCommand({
  name: "adopt-conversation",
  summary: "Begin a session that continues one of an agent's conversations",
  attaches: true,
  async run(context, { machine: name = "", cli, path = "", conversation }) {
    const machine = context.machines.get(name, context.sender);
    const holder = (await visibleSessions(context)).find(
      (session) => session.machine === machine.name && session.conversation_id === conversation,
    );
    if (holder) {
      return { ...say("That conversation is now ", bold(holder.name), "."), actions: [[resumeAction(holder)]] };
    }
    const mode = context.config.default_mode;
    return begin(context, machine, { path, mode, cli, conversation_id: conversation, inThread: true });
  },
});
