import { defineLegacyCommand } from "../../app/legacy.ts";
import { code, paragraph, type Reply, say } from "../../chat/reply.ts";
import { UserError } from "../../lib/errors.ts";
import { dropStaleInvitations, Pairing } from "./pairing.ts";

export const pair = defineLegacyCommand({
  name: "pair",
  group: "Farhand",
  summary: "Let someone in with a one-time code",
  details:
    "Alone, it gives an admin a code to pass on. With a code, it admits the sender. Both only in a private chat.",
  args: [{ name: "code", rest: true }],
  async run({ store, sender, chat, isPrivate, adapter }, args) {
    const pairing = Pairing.of(store);
    const { commandPrefix = "/" } = adapter.limits;
    if (!isPrivate) {
      const message = "Others can read a code here.";
      throw new UserError("not_private", { message, next: "Send /pair to the bot in a private chat." });
    }
    if (args.code !== undefined && !sender.isOwner) {
      return welcome(await pairing.redeem(args.code, sender, chat), commandPrefix);
    }
    if (args.code !== undefined) return say("You are in already. Send that code to the bot, from the chat app.");
    await store.audit.add({ sender, chat, action: "invite", details: {} }, sender.isAdmin ? "done" : "admin_only");
    if (!sender.isAdmin) {
      throw new UserError("admin_only", { message: "Only an admin can make a code.", next: "Ask one to send /pair." });
    }
    return {
      body: [
        paragraph("Have them send this to the bot in a private chat:"),
        paragraph(code(`${commandPrefix}pair ${await pairing.issue(sender)}`)),
        paragraph("It works once, for an hour. They will be able to run anything on your machines."),
      ],
    };
  },
});

export const unpair = defineLegacyCommand<"user">({
  name: "unpair",
  group: "Farhand",
  summary: "Take away a paired user's access",
  adminOnly: true,
  args: [
    {
      name: "user",
      question: "Whose access?",
      choices: async ({ store }) =>
        (await store.users.all()).map(({ id, name }) => ({ value: id, label: `${name} (${id})` })),
    },
  ],
  async run({ store, platforms }, args) {
    const user = (await store.users.all()).find(({ id }) => id === args.user || id.endsWith(`:${args.user}`));
    if (!user) {
      const next = "/unpair alone lists those who are. A user listed in the config is removed there.";
      throw new UserError("user_unknown", { message: `${args.user} is not paired.`, next });
    }
    await store.users.remove(user.id);
    await dropStaleInvitations(store.users, platforms);
    return say(`${user.name} is no longer paired.`);
  },
});

export function welcome({ isAdmin }: { isAdmin: boolean }, prefix = "/"): Reply {
  const actions = [[{ label: "Start a session", command: "start", args: {} }]];
  return { ...say(`You are in${isAdmin ? ", as an admin" : ""}. ${prefix}help lists the commands.`), actions };
}
