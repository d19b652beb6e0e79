import type { Hooks } from "../../app/hooks.ts";
import { OWNER } from "../../chat/platform.ts";
import type { Records } from "../../db/records.ts";
import { commandOf } from "../../db/repositories/inbox.ts";
import type { Turn } from "../../db/repositories/turns.ts";
import { get } from "./commands.ts";

/** Whoever may write to the session has let the agent act, so its files need no further right. */
const AGENT = { id: OWNER, name: "the agent", isAdmin: false, isOwner: true };

export const fileHooks: Partial<Hooks> = {
  async onSessionEvent({ inbox }, session, event) {
    if (event.type !== "file") return;
    await inbox.add(session.chat, `file ${event.turnId}`, {
      sender: AGENT,
      isPrivate: false,
      urgent: true,
      content: {
        kind: "invocation",
        invocation: { command: get.name, args: { path: event.path, session: session.id } },
      },
    });
  },

  async onTurnCompleted(transaction, turn, config) {
    if (config.file_forward.enabled) await requestForwarding(transaction, turn);
  },

  /** Each download notices at its next report of progress, and says itself that it has stopped. */
  async stopChatWork({ store: { inbox }, chat }) {
    const downloads = (await inbox.unfinished(chat)).filter((item) => item.started && commandOf(item) === get.name);
    for (const item of downloads) await inbox.finish(item);
    return downloads.length > 0;
  },
};

/** It takes live calls to the machine, so it runs as a command, for whoever asked. */
async function requestForwarding({ inbox }: Records, { id, chat, author, author_name }: Turn): Promise<void> {
  if (author === null) return;
  await inbox.add(chat, `files of turn ${id}`, {
    sender: { id: author, name: author_name ?? "", isAdmin: false, isOwner: author === OWNER },
    isPrivate: false,
    urgent: true,
    content: { kind: "invocation", invocation: { command: "forward-files", args: { turn: String(id) } } },
  });
}
