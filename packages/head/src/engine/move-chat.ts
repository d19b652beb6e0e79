import type { Services } from "../app/services.ts";

/** The platform has given a chat a new id, and accepts nothing more under the old one. */
export function moveChat({ store, hooks }: Pick<Services, "store" | "hooks">, from: string, to: string): Promise<void> {
  return store.transaction(async (transaction) => {
    const { chats, sessions, timers, inbox, outbox } = transaction;
    await chats.move(from, to);
    await sessions.moveChat(from, to);
    await outbox.moveChat(from, to);
    await timers.moveChat(from, to);
    for (const hook of hooks("onChatMoved")) await hook(transaction, from, to);
    for (const item of await inbox.unfinished(from)) if (!item.started) await inbox.move(item, to);
  });
}
