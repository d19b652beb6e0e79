import type { Hooks } from "../../app/hooks.ts";
import { OWNER } from "../../chat/platform.ts";
import type { Actor } from "../../db/repositories/inbox.ts";
import { commandOf } from "../../db/repositories/inbox.ts";
import { GET } from "./command-refs.ts";
import { FileDeliveries } from "./repository.ts";

/** The person who sent the prompt had access to the machine, so the agent's files need no further check. */
const AGENT: Actor = { id: OWNER, name: "the agent", isAdmin: false, isOwner: true };

export const fileHooks: Partial<Hooks> = {
  async onSessionEvent(transaction, session, event) {
    if (event.type !== "file") return;
    await transaction.get(FileDeliveries).add(session.chat, `file ${event.turnId}`, {
      kind: "file",
      actor: AGENT,
      sessionId: session.id,
      path: event.path,
    });
  },

  async onTurnCompleted(transaction, { id, chat, author, author_name }, config) {
    if (!config.file_forward.enabled || author === null) return;
    const actor = { id: author, name: author_name ?? "", isAdmin: false, isOwner: author === OWNER };
    await transaction.get(FileDeliveries).add(chat, `files of turn ${id}`, { kind: "reply_files", actor, turnId: id });
  },

  /** Each download notices the stop when it next reports progress, and then says that it has stopped. */
  async stopChatWork({ store, chat }) {
    const inputs = await store.inbox.unfinished(chat);
    const downloads = inputs.filter((item) => item.started && commandOf(item) === GET.name);
    for (const item of downloads) await store.inbox.finish(item);
    const hadDeliveries = await store.get(FileDeliveries).requestStop(chat);
    return downloads.length > 0 || hadDeliveries;
  },

  async hasPendingOutput(records, chat) {
    return (await records.get(FileDeliveries).unfinished()).some((delivery) => delivery.chat === chat);
  },

  onChatMoved: (transaction, from, to) => transaction.get(FileDeliveries).moveChat(from, to),
};
