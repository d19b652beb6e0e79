import * as z from "zod";
import { type AdapterHost, BACKLOG_MS, DeliveryError, type Incoming } from "../../chat/adapter.ts";
import { pause, withTimeout } from "../../lib/timing.ts";
import { codeOf, type SlackApi } from "./api.ts";
import { asTyped, chatOf, Message, Press, parseChatId, readMessage, SlashCommand } from "./events.ts";

/** The time limit for checking that the bot is in a channel. Slack needs an acknowledgement within three seconds. */
const MEMBERSHIP_MS = 1500;
/** The error codes for a chat that is gone or closed to the bot, such as `thread_not_found`. */
const NO_ACCESS = /_not_found$|denied$|not_granted$|^no_permission$/;
const History = z.object({
  messages: z.array(z.looseObject({ ts: z.string() })),
  response_metadata: z.object({ next_cursor: z.string().optional() }).optional(),
});
const Profile = z.object({ user: z.object({ name: z.string(), real_name: z.string().optional() }) });

interface EphemeralReply {
  readonly text: string;
}

/**
 * Receives the events of one connection. Each chat's messages are handled in order, with missed ones before new ones.
 */
export class EventReceiver {
  /** For each chat that has not caught up yet, the timestamp of the last message received before this connection. */
  private readonly catchUpFrom = new Map<string, string>();
  /**
   * The last task in each chat's queue. A failed task stays and blocks its queue, or the cursor would move past the
   * failed message.
   */
  private readonly queues = new Map<string, Promise<unknown>>();
  private readonly names = new Map<string, Promise<string>>();

  constructor(
    private readonly api: SlackApi,
    private readonly host: AdapterHost,
    private readonly botId: string,
    private readonly signal: AbortSignal,
  ) {}

  /** Call it before connecting. */
  async loadCursors(): Promise<void> {
    for (const { chatId, cursor, attachedAt } of await this.host.attachedChats()) {
      const earliest = Math.max(cursor ? 0 : attachedAt, Date.now() - BACKLOG_MS) / 1000;
      this.catchUpFrom.set(chatId, cursor && Number(cursor) > earliest ? cursor : earliest.toFixed(6));
    }
  }

  /**
   * Chats are queued one at a time, so a chat that gets a new message meanwhile can catch up at once instead of waiting
   * for the others.
   */
  async catchUp(): Promise<void> {
    for (const chatId of [...this.catchUpFrom.keys()]) await this.enqueue(chatId, async () => {});
  }

  /** Resolves when the event is stored and may be acknowledged. The result, if any, is shown only to the sender. */
  async handle(type: string, body: unknown): Promise<EphemeralReply | undefined> {
    const message = z.object({ event: Message }).safeParse(body).data?.event;
    if (message) {
      await this.enqueue(chatOf(message.channel, message).id, () => this.receiveMessage(message));
      return;
    }
    const slash = type === "slash_commands" ? SlashCommand.safeParse(body).data : undefined;
    if (slash) {
      const text = `/${asTyped(slash.text).trim().replace(/^[/!]/, "") || "help"}`;
      const input = {
        id: slash.trigger_id,
        chat: chatOf(slash.channel_id),
        addressesBot: true,
        content: { kind: "text", text },
      } as const;
      let refusal: EphemeralReply | undefined;
      await this.enqueue(input.chat.id, async () => {
        refusal = await this.checkMembership(slash.channel_id);
        if (!refusal) await this.receive(slash.user_id, input);
      });
      return refusal;
    }
    const press = Press.safeParse(body).data;
    if (!press) return undefined;
    const content = { kind: "button", buttonId: press.actions[0].value } as const;
    const input = { id: press.trigger_id, chat: chatOf(press.channel.id, press.message), content };
    // Button presses have their own queue, so they stay in order but do not wait for a catch-up.
    await this.enqueue(`presses in ${input.chat.id}`, () => this.receive(press.user.id, input));
    return undefined;
  }

  /** Slack delivers a slash command from any conversation, including one in which the bot cannot reply. */
  private async checkMembership(channel: string): Promise<EphemeralReply | undefined> {
    const answer = await withTimeout(
      MEMBERSHIP_MS,
      this.api.call("conversations.history", { channel, limit: 1 }).catch((error: unknown) => error),
    );
    if (!(answer instanceof DeliveryError) || answer.kind !== "away") return undefined;
    return { text: "Farhand is not in this conversation. /invite it first, or write to it under Apps." };
  }

  private enqueue(chatId: string, work: () => Promise<unknown>): Promise<unknown> {
    const oldest = this.catchUpFrom.get(chatId);
    this.catchUpFrom.delete(chatId);
    const earlier =
      oldest === undefined ? (this.queues.get(chatId) ?? Promise.resolve()) : this.readBack(chatId, oldest);
    const queued: Promise<unknown> = earlier.then(work).then(() => {
      if (this.queues.get(chatId) === queued) this.queues.delete(chatId);
    });
    this.queues.set(chatId, queued);
    return queued;
  }

  private async readBack(chatId: string, oldest: string): Promise<void> {
    const { channel, thread_ts: ts } = parseChatId(chatId);
    const missed: z.infer<typeof History>["messages"] = [];
    for (let cursor: string | undefined; cursor !== "" && !this.signal.aborted; ) {
      try {
        const page = History.parse(
          await this.api.call(`conversations.${ts ? "replies" : "history"}`, {
            channel,
            ts,
            oldest,
            cursor,
            limit: 200,
          }),
        );
        missed.push(...page.messages);
        cursor = page.response_metadata?.next_cursor ?? "";
      } catch (error) {
        if (error instanceof DeliveryError && error.kind === "rate_limited") {
          await pause(error.retryAfterMs, this.signal);
          continue;
        }
        if (error instanceof DeliveryError || NO_ACCESS.test(codeOf(error) ?? "")) return;
        throw error;
      }
    }
    this.signal.throwIfAborted();
    // A thread's first message comes with every page, however old it is.
    const newer = missed.filter((each) => each.ts > oldest && each.ts !== ts);
    for (const each of newer.sort((a, b) => (a.ts < b.ts ? -1 : 1))) {
      const message = Message.safeParse({ ...each, channel }).data;
      if (message) await this.receiveMessage(message);
    }
  }

  private async receiveMessage(message: Message): Promise<void> {
    if (message.user !== this.botId) {
      await this.receive(message.user, readMessage(message, this.botId, this.host.commands));
    }
  }

  private async receive(id: string, input: Omit<Incoming, "user">): Promise<void> {
    const name =
      this.names.get(id) ??
      this.api
        .call("users.info", { user: id })
        .then((answer) => Profile.parse(answer).user)
        .then(
          ({ real_name, name }) => real_name || name,
          () => id,
        );
    this.names.set(id, name);
    await this.host.receive({ ...input, user: { id, name: await name } });
  }
}
