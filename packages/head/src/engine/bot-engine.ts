import { type Choice, describeCommand } from "../app/command.ts";
import type { AdapterHost, Completion, Incoming } from "../chat/adapter.ts";
import { locate, locateServed, type Platform, qualify } from "../chat/platform.ts";
import { StoreError } from "../db/health.ts";
import type { Actor } from "../db/repositories/inbox.ts";
import type { Logger } from "../lib/log.ts";
import type { Outbox } from "../outbox/outbox.ts";
import { admit } from "./admission.ts";
import { Dispatcher } from "./dispatcher.ts";
import { InboxScheduler } from "./inbox-scheduler.ts";
import { createInputContext } from "./input-context.ts";
import { complete } from "./invoke.ts";
import { moveChat } from "./move-chat.ts";
import { readInput } from "./read-input.ts";
import type { EngineServices } from "./services.ts";
import { StoreAlarm } from "./store-alarm.ts";
import { UnsavedInputs } from "./unsaved-inputs.ts";

/** The single entry point for everything that a platform delivers. It checks access and stores the input in the inbox. */
export class BotEngine {
  private readonly inboxScheduler: InboxScheduler;

  private readonly alarm: StoreAlarm;
  private readonly unsaved: UnsavedInputs;

  private readonly outbox: Outbox;
  private readonly log: Logger;

  constructor(private readonly services: EngineServices) {
    const { outbox, log } = services;
    this.outbox = outbox;
    this.log = log;

    this.alarm = new StoreAlarm(services, log);
    this.unsaved = new UnsavedInputs(log);
    const isServed = (chat: string): boolean => locateServed(services.platforms, chat) !== undefined;
    this.inboxScheduler = new InboxScheduler(services, new Dispatcher(services), isServed, log);
  }

  catchUp(): Promise<void> {
    return this.inboxScheduler.catchUp();
  }

  async stop(timeoutMs: number): Promise<void> {
    await this.unsaved.stop();
    await this.inboxScheduler.stop(timeoutMs);
  }

  hostFor(platform: Platform): AdapterHost {
    return {
      commands: this.services.commands.filter(({ group }) => group).map(describeCommand),
      receive: (incoming) => this.receive(platform, incoming),
      complete: (request) => this.complete(platform, request),
      chatReturned: (chatId) => this.outbox.retryNow(qualify(platform, chatId)),
      chatMoved: (from, to) => moveChat(this.services, qualify(platform, from), qualify(platform, to)),
      attachedChats: () => this.attachedChats(platform),
    };
  }

  private async attachedChats(platform: Platform): ReturnType<AdapterHost["attachedChats"]> {
    const { chats, meta } = this.services.store;
    // A restored store does not know which of the messages before its restore have run.
    const restoredAt = await meta.get("restored_at");
    return (await chats.attached()).flatMap(({ chat, cursor, attached_at }) => {
      const chatId = locate([platform], chat)?.chatId;
      const attachedAt = Math.max(attached_at, restoredAt);
      return chatId === undefined ? [] : [{ chatId, cursor: cursor ?? undefined, attachedAt }];
    });
  }

  private async admit(platform: Platform, from: Pick<Incoming, "user" | "chat">): Promise<Actor | undefined> {
    return admit(platform, from, await this.services.store.users.get(qualify(platform, from.user.id)));
  }

  private async receive(platform: Platform, incoming: Incoming): Promise<"accepted" | "refused"> {
    const chat = qualify(platform, incoming.chat.id);
    try {
      await this.unsaved.flush(chat);
      return await this.save(platform, incoming);
    } catch (error) {
      if (error instanceof StoreError && !this.unsaved.has(chat, incoming.id)) {
        await this.hold(platform, incoming, error);
      }
      throw error;
    }
  }

  /** Keeps in memory an input that could not be stored, and tells its sender. */
  private async hold(platform: Platform, incoming: Incoming, error: StoreError): Promise<void> {
    const chat = qualify(platform, incoming.chat.id);
    const sender = await this.admit(platform, incoming).catch(() => admit(platform, incoming, undefined));
    if (!sender) return;
    // In a browser, the person sees the input fail and sends it again.
    const isHeld =
      !platform.adapter.limits.reportsFailedInput &&
      this.unsaved.add(chat, incoming.id, () => this.save(platform, incoming));
    const isForBot = (await readInput(this.services, chat, sender, incoming).catch(() => true)) !== undefined;
    const outcome = isHeld
      ? "Your message will run once Farhand can save it. If Farhand is restarted first, you may have to send it again."
      : "Your message was not sent.";
    if (isForBot) await this.alarm.answer(chat, error, outcome);
  }

  private async save(platform: Platform, incoming: Incoming): Promise<"accepted" | "refused"> {
    const { store } = this.services;
    const chat = qualify(platform, incoming.chat.id);
    const sender = await this.admit(platform, incoming);
    const classified = sender && (await readInput(this.services, chat, sender, incoming));
    if (sender) this.outbox.retryNow(chat);
    else await this.refuse(platform, incoming);

    const { isPrivate, mayOpenThread, parentId: parentChat } = incoming.chat;
    await store.transaction(async (records) => {
      if (classified && "body" in classified) {
        await this.outbox.show(chat, `remark ${incoming.id}`, { ...classified, isPublic: true }, records);
      } else if (classified && sender) {
        await records.inbox.add(chat, incoming.id, {
          ...classified,
          sender,
          isPrivate,
          mayOpenThread,
          parentChat,
          cwd: incoming.cwd,
        });
      }
      // The cursor also moves past a refused input, which must not run later when its sender has been admitted.
      if (incoming.cursor && (classified || (await records.sessions.attachedTo(chat)))) {
        await records.chats.setCursor(chat, incoming.cursor);
      }
    });
    return sender ? "accepted" : "refused";
  }

  private async refuse(platform: Platform, incoming: Incoming): Promise<void> {
    const {
      content,
      chat: { isPrivate },
    } = incoming;
    const chat = qualify(platform, incoming.chat.id);
    const user = qualify(platform, incoming.user.id);
    const isSmallTalk = !isPrivate && content.kind === "text" && !content.text.startsWith("/");
    this.log[isSmallTalk ? "debug" : "info"]({ user, chat }, "not listed or paired");
    if (!isPrivate) return;
    for (const answerStranger of this.services.hooks("answerStranger")) {
      const answer = await answerStranger(this.services, platform, incoming);
      if (answer) await this.outbox.show(chat, answer.group, answer.reply);
    }
  }

  private async complete(platform: Platform, request: Completion): Promise<Choice[]> {
    const sender = await this.admit(platform, request);
    if (!sender) return [];
    const chat = qualify(platform, request.chat.id);
    const context = createInputContext(this.services, { id: 0, chat, sender, isPrivate: request.chat.isPrivate });
    return complete(context.command, request).catch(() => []);
  }
}
