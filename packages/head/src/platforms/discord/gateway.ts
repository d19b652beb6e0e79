import {
  Client,
  Events,
  GatewayCloseCodes,
  GatewayDispatchEvents,
  GatewayIntentBits,
  Options,
  Partials,
  type RESTOptions,
  Routes,
  SnowflakeUtil,
} from "discord.js";
import * as z from "zod";
import { type AdapterHost, BACKLOG_MS } from "../../chat/adapter.ts";
import type { ConnectionHealth } from "../../chat/connection-health.ts";
import type { DiscordConfig } from "../../config/bots.ts";
import { messageOf } from "../../lib/errors.ts";
import type { Logger } from "../../lib/log.ts";
import { backOffMs, pause } from "../../lib/timing.ts";
import { chatOf, Message, readMessage } from "./events.ts";
import { answerInteraction, Interaction, toSlashCommands } from "./interactions.ts";

/** View, send, send in threads, open public threads, embed links, attach files, read history and react. */
const PERMISSIONS = "309237763136";
const PAGE_SIZE = 100;
const HEARTBEAT_CHECK_MS = 10_000;
/** A thousand logins in a day reset the token, so even a steady failure must stay far below that. */
const LOGIN_BACK_OFF = { firstMs: 1000, maxMs: 10 * 60_000 };
const STABLE_MS = 10 * 60_000;

export interface GatewayOptions {
  readonly config: DiscordConfig;
  readonly rest: Partial<RESTOptions>;
  readonly host: AdapterHost;
  readonly health: ConnectionHealth;
  readonly log: Logger;
  readonly signal: AbortSignal;
}

/**
 * Listens until the signal fires. discord.js recovers from most disconnects itself. After one that it treats as fatal,
 * a new client logs in.
 */
export async function listen(options: GatewayOptions): Promise<void> {
  const { health, signal } = options;
  for (let failures = 1; !signal.aborted; failures++) {
    const startedAt = performance.now();
    const problem = await new GatewaySession(options).run().catch(explain);
    if (signal.aborted) return;
    health.recordFailure(problem);
    if (performance.now() - startedAt > STABLE_MS) failures = 1;
    await pause(backOffMs(failures, LOGIN_BACK_OFF), signal);
  }
}

class GatewaySession {
  private readonly client: Client;
  /** Messages are handled in order, with missed ones before new ones. */
  private queue: Promise<void> = Promise.resolve();
  private hasFailed = false;
  private botId = "";

  constructor(private readonly options: GatewayOptions) {
    const { Guilds, GuildMessages, DirectMessages, MessageContent } = GatewayIntentBits;
    this.client = new Client({
      intents: [Guilds, GuildMessages, DirectMessages, MessageContent],
      partials: [Partials.Channel],
      makeCache: Options.cacheWithLimits({ MessageManager: 0 }),
      rest: options.rest,
    });
  }

  /** Resolves with why it ended. */
  async run(): Promise<string> {
    const { client } = this;
    const { config, host, health, log, signal } = this.options;
    const warn = (error: unknown): void => log.warn({ cause: messageOf(error) }, "Discord: an event was not handled");
    let end: (why: string) => void = () => {};
    const ended = new Promise<string>((resolve) => {
      end = resolve;
    });
    const onAbort = (): void => end("stopped");
    signal.addEventListener("abort", onAbort);
    client
      .on(Events.Error, warn)
      .on(Events.ShardError, (error) => log.debug({ cause: error.message }, "Discord's socket failed"));
    client.on(Events.ShardDisconnect, ({ code }) => end(explainClose(code)));
    client.on(Events.ShardReconnecting, () =>
      health.recordFailure("The connection to Discord was lost; reconnecting."),
    );
    client.on(Events.ShardResume, () => health.recordSuccess());
    // Discord replays missed events to a resumed session, but not to a new one, which must catch up. A failure here
    // ends the session, so that the next login retries it.
    const enqueue = (work: () => Promise<void>): void => {
      this.queue = this.queue.then(work).catch((error: unknown) => {
        // Messages after a failure must wait for the next catch-up, or the cursor would move past the failed one.
        this.hasFailed = true;
        end(`Discord: could not receive messages: ${messageOf(error)}`);
      });
    };
    client.ws.on(GatewayDispatchEvents.Ready, (data: unknown) => {
      const { user, application } = z
        .object({ user: z.object({ id: z.string(), username: z.string() }), application: z.object({ id: z.string() }) })
        .parse(data);
      health.recordSuccess();
      enqueue(() => this.catchUp());
      if (this.botId) return;
      this.botId = user.id;
      log.info(`Discord: listening as ${user.username}. Invite it to a server with ${inviteLink(application.id)}`);
      client.rest
        .put(Routes.applicationCommands(application.id), { body: toSlashCommands(host.commands) })
        .catch((error: unknown) => log.warn({ cause: messageOf(error) }, "Discord: the slash commands were not set"));
    });
    client.ws.on(GatewayDispatchEvents.MessageCreate, (data: unknown) => enqueue(() => this.receiveMessage(data)));
    client.ws.on(GatewayDispatchEvents.InteractionCreate, (data: unknown) => {
      const interaction = Interaction.safeParse(data).data;
      if (interaction) answerInteraction(client, host, interaction).catch(warn);
    });
    const heartbeats = setInterval(() => {
      const answeredAt = client.ws.shards.first()?.lastPingTimestamp ?? 0;
      health.lastGoodAt = Math.max(health.lastGoodAt ?? 0, answeredAt) || undefined;
    }, HEARTBEAT_CHECK_MS);
    try {
      return await Promise.race([ended, client.login(config.token.reveal()).then(() => ended)]);
    } finally {
      signal.removeEventListener("abort", onAbort);
      clearInterval(heartbeats);
      client.removeAllListeners(Events.ShardReconnecting);
      await client.destroy();
    }
  }

  private async receiveMessage(data: unknown): Promise<void> {
    if (this.hasFailed) return;
    const { config, host } = this.options;
    const message = Message.safeParse(data).data;
    if (!message) return;
    const roleIds = [...this.client.guilds.cache.values()].flatMap(
      ({ roles }) => roles.cache.find(({ tags }) => tags?.botId === this.botId)?.id ?? [],
    );
    const input = readMessage(message, {
      botId: this.botId,
      roleIds,
      prefix: config.command_prefix,
      commands: host.commands,
    });
    if (input) await host.receive({ ...input, chat: await chatOf(this.client, message.channel_id) });
  }

  private async catchUp(): Promise<void> {
    const idAt = (timestamp: number): bigint =>
      SnowflakeUtil.generate({ timestamp, increment: 0n, workerId: 0n, processId: 0n });
    const oldest = idAt(Date.now() - BACKLOG_MS);
    for (const { chatId, cursor, attachedAt } of await this.options.host.attachedChats()) {
      let after = cursor ? BigInt(cursor) : idAt(attachedAt);
      if (after < oldest) after = oldest;
      for (let isFull = true; isFull; ) {
        const query = new URLSearchParams({ after: String(after), limit: String(PAGE_SIZE) });
        const page = await this.client.rest.get(Routes.channelMessages(chatId), { query }).catch((error: unknown) => {
          // The channel is gone, or closed to the bot.
          if (error instanceof Error && "status" in error && (error.status === 403 || error.status === 404)) return [];
          throw error;
        });
        const messages = z
          .array(z.looseObject({ id: z.string() }))
          .parse(page)
          .sort((a, b) => Number(BigInt(a.id) - BigInt(b.id)));
        for (const message of messages) await this.receiveMessage(message);
        after = BigInt(messages.at(-1)?.id ?? after);
        isFull = messages.length === PAGE_SIZE;
      }
    }
  }
}

export function inviteLink(applicationId: string): string {
  return `https://discord.com/oauth2/authorize?client_id=${applicationId}&scope=bot+applications.commands&permissions=${PERMISSIONS}`;
}

export function explainClose(code: number): string {
  if (code === GatewayCloseCodes.DisallowedIntents) {
    return "Discord refused the Message Content intent. Switch it on in the developer portal, under Bot, Privileged Gateway Intents.";
  }
  if (code === GatewayCloseCodes.AuthenticationFailed) {
    return "Discord refused the token. Check bot.discord.token in the developer portal, under Bot.";
  }
  return `Discord closed the connection (${code}).`;
}

export function explain(error: unknown): string {
  if (/disallowed intents/i.test(messageOf(error))) return explainClose(GatewayCloseCodes.DisallowedIntents);
  if (/invalid token|Authentication failed/i.test(messageOf(error))) {
    return explainClose(GatewayCloseCodes.AuthenticationFailed);
  }
  return `Cannot reach Discord: ${messageOf(error)}`;
}
