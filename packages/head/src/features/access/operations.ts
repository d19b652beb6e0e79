import * as z from "zod";
import { defineOperation, type OperationContext } from "../../app/operation.ts";
import { UserError } from "../../lib/errors.ts";
import { dropStaleInvitations, Pairing } from "./pairing.ts";

/** Makes a one-time code that admits whoever sends it. */
export const createInvitation = defineOperation({
  name: "user.invite",
  input: z.object({}),
  async run(context) {
    const { store, actor, chat } = context;
    requirePrivateChat(context);
    const outcome = actor.isAdmin ? "done" : "admin_only";
    await store.audit.add({ sender: actor, chat, action: "invite", details: {} }, outcome);
    if (!actor.isAdmin) {
      throw new UserError("admin_only", {
        message: "Only an admin can make a code.",
        next: "Ask an admin to send /pair.",
      });
    }
    return { code: await Pairing.of(store).issue(actor) };
  },
});

/** Returns nothing for the owner, who needs no code. The code then stays unused. */
export const redeemPairingCode = defineOperation({
  name: "user.pair",
  input: z.object({ code: z.string() }),
  async run(context, { code }) {
    const { store, actor, chat } = context;
    requirePrivateChat(context);
    return actor.isOwner ? undefined : Pairing.of(store).redeem(code, actor, chat);
  },
});

export const listPairedUsers = defineOperation({
  name: "user.list",
  input: z.object({}),
  adminOnly: "list the paired users",
  async run({ store }) {
    const users = await store.users.all();
    return users.map(({ id, name, is_admin, created_at }) => ({
      id,
      name,
      isAdmin: is_admin === 1,
      since: created_at,
    }));
  },
});

/** `user` is an id, with or without its platform. */
export const unpairUser = defineOperation({
  name: "user.unpair",
  input: z.object({ user: z.string() }),
  adminOnly: "remove a paired user's access",
  audit: { action: "unpair", details: ({ user }) => ({ user }) },
  async run({ store, platforms }, input) {
    const user = (await store.users.all()).find(({ id }) => id === input.user || id.endsWith(`:${input.user}`));
    if (!user) {
      const next =
        "Send /unpair to see the paired users. To remove a user who is listed in the config, edit the config.";
      throw new UserError("user_unknown", { message: `${input.user} is not paired.`, next });
    }
    await store.users.remove(user.id);
    await dropStaleInvitations(store.users, platforms);
    return { id: user.id, name: user.name };
  },
});

function requirePrivateChat({ isPrivate }: OperationContext): void {
  if (isPrivate) return;
  throw new UserError("not_private", {
    message: "Others can read a code here.",
    next: "Send /pair to the bot in a private chat.",
  });
}
