import { defineCommand } from "../../app/command.ts";
import { code, paragraph, type Reply, say } from "../../chat/reply.ts";
import { START } from "../../sessions/command-refs.ts";
import { PAIR, UNPAIR } from "./command-refs.ts";
import { createInvitation, listPairedUsers, redeemPairingCode, unpairUser } from "./operations.ts";

export const pair = defineCommand(PAIR, {
  group: "Farhand",
  summary: "Let someone in with a one-time code",
  details:
    "An admin sends `/pair` to get a code for someone else. That person sends `/pair CODE` to get access. Both work only in a private chat.",
  args: [{ name: "code", rest: true }],
  async run({ call, limits }, args) {
    const { commandPrefix = "/" } = limits;
    if (args.code !== undefined) {
      const paired = await call(redeemPairingCode, { code: args.code });
      if (paired) return renderWelcome(paired, commandPrefix);
      return say("You already have access here. Send that code to the bot in your chat app.");
    }
    const invitation = await call(createInvitation, {});
    return {
      body: [
        paragraph("Have them send this to the bot in a private chat:"),
        paragraph(code(`${commandPrefix}${PAIR.name} ${invitation.code}`)),
        paragraph("It works once, for an hour. They will be able to run anything on your machines."),
      ],
    };
  },
});

export const unpair = defineCommand(UNPAIR, {
  group: "Farhand",
  summary: "Remove a paired user's access",
  adminOnly: true,
  args: [
    {
      name: "user",
      question: "Which user?",
      choices: async ({ call }) =>
        (await call(listPairedUsers, {})).map(({ id, name }) => ({ value: id, label: `${name} (${id})` })),
    },
  ],
  async run({ call }, { user }) {
    const { name } = await call(unpairUser, { user });
    return say(`${name} is no longer paired.`);
  },
});

export function renderWelcome({ isAdmin }: { isAdmin: boolean }, prefix = "/"): Reply {
  return {
    ...say(`You are in${isAdmin ? ", as an admin" : ""}. ${prefix}help lists the commands.`),
    actions: [[START.button("Start a session")]],
  };
}
