import { defineCommand } from "../../app/command.ts";
import type { OutputOf } from "../../app/operation.ts";
import type { Reply } from "../../chat/reply.ts";
import { bold, code, inRows, lines, paragraph, say } from "../../chat/reply.ts";
import { duration, excerpt } from "../../lib/format.ts";
import { ADOPT, ADOPT_CONVERSATION, resumeButton } from "../command-refs.ts";
import { adoptConversation } from "../operations/lifecycle.ts";
import { listConversations } from "../operations/machines.ts";
import { getCurrentSession } from "../operations/queries.ts";
import { machineChoices } from "./choices.ts";
import { enterSession } from "./enter-session.ts";

/** About one screen of a phone. */
const PAGE_SIZE = 6;
const MAX_MACHINES = 20;

export const adopt = defineCommand(ADOPT, {
  group: "Sessions",
  summary: "Continue a conversation that you started in a terminal",
  nonBlocking: true,
  details:
    "Lists the agents' recent conversations on MACHINE, or on this chat's machine. Close it in the terminal first.",
  // It changes nothing, and a slow agent must not hold up the chat.
  urgent: true,
  args: [{ name: "machine", choices: machineChoices }],
  async run(context, args) {
    const usable = (await machineChoices(context)).map(({ value }) => value);
    const onlyMachine = usable.length === 1 ? usable[0] : undefined;
    const machine = args.machine ?? (await context.call(getCurrentSession, {}))?.machine ?? onlyMachine;
    if (machine === undefined) {
      const buttons = usable.slice(0, MAX_MACHINES).map((name) => ADOPT.button(name, { machine: name }));
      return { ...say("On which machine? Or type ", code("/adopt MACHINE"), "."), actions: inRows(buttons, 2) };
    }
    return renderConversations(await context.call(listConversations, { machine }), Number(args.skip ?? 0));
  },
});

export const adoptChosen = defineCommand(ADOPT_CONVERSATION, {
  summary: "Start a session that continues one of an agent's conversations",
  attaches: true,
  async run(context, { machine = "", cli, path = "", conversation }) {
    const result = await context.call(adoptConversation, { machine, cli, path, conversationId: conversation });
    if (!("existing" in result)) return enterSession(context, result, { inThread: true });
    const { existing } = result;
    return { ...say("That conversation is now ", bold(existing.name), "."), actions: [[resumeButton(existing)]] };
  },
});

function renderConversations(
  { machine, conversations, problems }: OutputOf<typeof listConversations>,
  skip: number,
): Reply {
  const page = conversations.slice(skip, skip + PAGE_SIZE);
  const body = [
    paragraph(
      page.length > 0
        ? `Which conversation on ${machine}? Close it in its terminal first.`
        : `There is no conversation to adopt on ${machine}. Conversations that are already sessions are under /resume. Those whose folder no longer exists are not shown.`,
    ),
    ...page.map(({ title, cliType, path, updatedAt }, index) =>
      lines([
        [bold(`${skip + index + 1}. ${excerpt(title, 70)}`)],
        [`${cliType}, ${duration(Math.max(Date.now() - updatedAt, 0))} ago, in `, code(path)],
      ]),
    ),
    ...problems.map((problem) => paragraph(`⚠️ ${problem}`)),
  ];
  const buttons = page.map(({ title, cliType, path, sdkSessionId }, index) =>
    ADOPT_CONVERSATION.button(`${skip + index + 1}. ${excerpt(title, 30)}`, {
      machine,
      cli: cliType,
      path,
      conversation: sdkSessionId,
    }),
  );
  if (conversations.length > skip + PAGE_SIZE) {
    buttons.push(ADOPT.button("Older", { machine, skip: String(skip + PAGE_SIZE) }));
  }
  return { body, actions: inRows(buttons, 1) };
}
