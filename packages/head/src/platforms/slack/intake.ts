import * as z from "zod";
import { type AdapterHost, BACKLOG_MS, DeliveryError, type Incoming } from "../../chat/adapter.ts";
import { pause, withTimeout } from "../../lib/timing.ts";
import { codeOf, type SlackApi } from "./api.ts";
import { asTyped, chatOf, Message, Press, placeOf, readMessage, SlashCommand } from "./events.ts";

/** Slack wants its answer within three seconds. */
const MEMBERSHIP_MS = 1500;
const History = z.object({
  messages: z.array(z.looseObject({ ts: z.string() })),
  response_metadata: z.object({ next_cursor: z.string().optional() }).optional(),
});
const Profile = z.object({ user: z.object({ name: z.string(), real_name: z.string().optional() }) });

interface Refusal {
  readonly text: string;
}

/** Takes in what comes over one connection: each chat's messages in order, and what it missed before what is new. */
export class Intake {
  /** By chat, the last message that was taken before this connection. */
  private readonly behind = new Map<string, string>();
  /** A failure stays in its line, or the cursor would pass what failed. */
  private readonly lines = new Map<string, Promise<unknown>>();
  private readonly names = new Map<string, Promise<string>>();

  constructor(
    private readonly api: SlackApi,
    private readonly host: AdapterHost,
    private readonly botId: string,
    private readonly signal: AbortSignal,
  ) {}

  /** Call it before connecting. */
  async noteWhereChatsStand(): Promise<void> {
    for (const { chatId, cursor, attachedAt } of await this.host.attachedChats()) {
      const earliest = Math.max(cursor ? 0 : attachedAt, Date.now() - BACKLOG_MS) / 1000;
      this.behind.set(chatId, cursor && Number(cursor) > earliest ? cursor : earliest.toFixed(6));
    }
  }

  /** One chat at a time, so that one in which someone writes meanwhile does not wait for all the others. */
  async catchUp(): Promise<void> {
    for (const chatId of [...this.behind.keys()]) await this.inLine(chatId, async () => {});
  }

  /** Resolves once it is stored, and may be acknowledged, with any words that are for its sender alone. */
  async take(type: string, body: unknown): Promise<Refusal | undefined> {
    const message = z.object({ event: Message }).safeParse(body).data?.event;
    if (message) {
      await this.inLine(chatOf(message.channel, message).id, () => this.takeMessage(message));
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
      let refusal: Refusal | undefined;
      await this.inLine(input.chat.id, async () => {
        refusal = await this.refusalIn(slash.channel_id);
        if (!refusal) await this.receive(slash.user_id, input);
      });
      return refusal;
    }
    const press = Press.safeParse(body).data;
    if (!press) return undefined;
    const content = { kind: "button", buttonId: press.actions[0].value } as const;
    const input = { id: press.trigger_id, chat: chatOf(press.channel.id, press.message), content };
    // In their order too, but behind no reading back.
    await this.inLine(`presses in ${input.chat.id}`, () => this.receive(press.user.id, input));
    return undefined;
  }

  /** Slack passes on a slash command from any conversation, also one in which the bot could not reply. */
  private async refusalIn(channel: string): Promise<Refusal | undefined> {
    const answer = await withTimeout(
      MEMBERSHIP_MS,
      this.api.call("conversations.history", { channel, limit: 1 }).catch((error: unknown) => error),
    );
    if (!(answer instanceof DeliveryError) || answer.kind !== "away") return undefined;
    return { text: "Farhand is not in this conversation. /invite it first, or write to it under Apps." };
  }

  private inLine(chatId: string, work: () => Promise<unknown>): Promise<unknown> {
    const oldest = this.behind.get(chatId);
    this.behind.delete(chatId);
    const earlier =
      oldest === undefined ? (this.lines.get(chatId) ?? Promise.resolve()) : this.readBack(chatId, oldest);
    const line: Promise<unknown> = earlier
      .then(work)
      .then(() => this.lines.get(chatId) === line && this.lines.delete(chatId));
    this.lines.set(chatId, line);
    return line;
  }

  private async readBack(chatId: string, oldest: string): Promise<void> {
    const { channel, thread_ts: ts } = placeOf(chatId);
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
        }
        // The chat is gone, or closed to the bot.
        else if (
          error instanceof DeliveryError ||
          /_not_found$|denied$|not_granted$|^no_permission$/.test(codeOf(error) ?? "")
        ) {
          return;
        } else throw error;
      }
    }
    this.signal.throwIfAborted();
    // A thread's first message comes with every page, however old it is.
    for (const each of missed
      .filter((each) => each.ts > oldest && each.ts !== ts)
      .sort((a, b) => (a.ts < b.ts ? -1 : 1))) {
      const message = Message.safeParse({ ...each, channel }).data;
      if (message) await this.takeMessage(message);
    }
  }

  private async takeMessage(message: Message): Promise<void> {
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
