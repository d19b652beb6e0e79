import { createOperationContext } from "../app/operation.ts";
import { locate, qualify } from "../chat/platform.ts";
import type { Reply } from "../chat/reply.ts";
import { progressLine, say } from "../chat/reply.ts";
import type { InboxItem } from "../db/repositories/inbox.ts";
import { messageOf } from "../lib/errors.ts";
import type { EngineServices, InputContext } from "./services.ts";

type Origin = Pick<InboxItem, "id" | "chat" | "sender" | "isPrivate" | "mayOpenThread" | "parentChat" | "cwd">;

/** The outbox group that holds an input's progress, and then its reply. */
export function replyGroupOf({ id }: Pick<InboxItem, "id">): string {
  return `input ${id}`;
}

export function createInputContext(services: EngineServices, item: Origin): InputContext {
  const { outbox, platforms, commands, log } = services;
  const { id: inputId, chat, sender: actor, isPrivate, parentChat, cwd } = item;
  const place = locate(platforms, chat);
  if (!place) throw new Error(`${chat} is on no platform that this head serves`);
  const { platform, adapter, chatId } = place;

  const progress = (step: string): Promise<void> =>
    outbox
      .show(chat, replyGroupOf(item), progressLine(step))
      .catch((err: unknown) => log.warn({ err }, "cannot show progress"));
  const tell = (target: string, reply: Reply, key = ""): Promise<void> =>
    outbox.show(target, `${replyGroupOf(item)} aside ${key}`, reply);
  const notify = (target: string, text: string): Promise<void> => tell(target, say(text));
  const openThread = async (name: string): Promise<string | undefined> => {
    try {
      const threadId = item.mayOpenThread ? await adapter.openThread?.(chatId, name) : undefined;
      return threadId && qualify(platform, threadId);
    } catch (error) {
      // Without the right to open a thread, the session lives in the chat itself.
      log.warn({ chat, cause: messageOf(error) }, "cannot open a thread");
      return undefined;
    }
  };

  const operation = createOperationContext(services, {
    actor,
    chat,
    isPrivate,
    parentChat,
    cwd,
    inputId,
    progress,
    notify,
  });
  const { call } = operation;
  const command = { actor, chat, isPrivate, limits: adapter.limits, commands, call, progress, tell, openThread };
  return { operation, command };
}
