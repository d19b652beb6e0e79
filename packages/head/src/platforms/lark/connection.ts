import { EventDispatcher, WSClient } from "@larksuiteoapi/node-sdk";
import * as z from "zod";
import type { AdapterHost, Incoming } from "../../chat/adapter.ts";
import type { ConnectionHealth } from "../../chat/connection-health.ts";
import { messageOf } from "../../lib/errors.ts";
import type { Logger } from "../../lib/log.ts";
import { proxyAgentFor } from "../../lib/proxy.ts";
import { backOffMs, pause } from "../../lib/timing.ts";
import { type LarkApi, LarkError } from "./api.ts";
import { Fetched, MessageEvent, PressEvent, readMessage, readPress, readQuote, withTypedButton } from "./events.ts";

const HANDSHAKE_MS = 15_000;
/**
 * How long to wait for a pong. Each ping restarts this timer, so it must be shorter than Lark's ping interval of two
 * minutes.
 */
const PONG_SECONDS = 10;
const STATE_CHECK_MS = 500;
/** An event must be acknowledged within 3 s. */
const LOOKUP_MS = 700;
const STABLE_MS = 10_000;

export interface ConnectionOptions {
  readonly api: LarkApi;
  readonly host: AdapterHost;
  readonly health: ConnectionHealth;
  readonly log: Logger;
  readonly signal: AbortSignal;
  readonly hasCards: boolean;
  onRecalled(messageId: string): void;
}

type ParsedInput = Omit<Incoming, "user">;

interface Frame {
  readonly headers: { key: string; value: string }[];
}

/** Holds the long connection until the signal fires. The SDK's own reconnecting can take two minutes, so it is off. */
export async function listen(options: ConnectionOptions): Promise<void> {
  const { api, health, signal } = options;
  const names = new Map<string, Promise<string | undefined>>();
  for (let failures = 1; !signal.aborted; failures++) {
    const startedAt = performance.now();
    try {
      await connect(options, await fetchBotInfo(api), names);
      if (!signal.aborted) health.recordFailure("The connection to Lark was lost; reconnecting.");
    } catch (error) {
      health.recordFailure(explain(error));
    }
    if (performance.now() - startedAt > STABLE_MS) failures = 1;
    await pause(backOffMs(failures, { maxMs: 60_000 }), signal);
  }
}

/** The long connection reports nothing for a wrong secret, so a token is fetched first. */
export async function fetchBotInfo(api: LarkApi): Promise<{ open_id: string; app_name: string }> {
  const { appId: app_id, appSecret: app_secret } = api.options;
  const url = `${api.address}/open-apis/auth/v3/tenant_access_token/internal`;
  await api.act(({ httpInstance }) => httpInstance.post(url, { app_id, app_secret }));
  const Info = z.object({ bot: z.object({ open_id: z.string(), app_name: z.string() }) });
  return (await api.call(Info, (client) => client.request({ method: "GET", url: "/open-apis/bot/v3/info" }))).bot;
}

/** Resolves when the connection is lost. */
async function connect(
  options: ConnectionOptions,
  bot: { open_id: string; app_name: string },
  names: Map<string, Promise<string | undefined>>,
): Promise<void> {
  const { api, host, health, log, signal, onRecalled } = options;
  // The SDK runs handlers concurrently, and looking up a name or a quote takes time, so a queue keeps the events in
  // order.
  let queue: Promise<unknown> = Promise.resolve();
  const receive = (
    id: string,
    reading: ParsedInput | Promise<ParsedInput> | undefined,
  ): Promise<"accepted" | "refused"> => {
    const outcome = Promise.all([reading, nameOf(api, id, names, signal), queue]).then(([read, name]) =>
      read ? host.receive({ ...read, user: { id, name } }) : "refused",
    );
    queue = Promise.allSettled([queue, outcome]).then(() => {});
    return outcome;
  };
  // The SDK acknowledges an event when its handler returns. If the handler throws, Lark sends the event again.
  const eventDispatcher = new EventDispatcher(api.options).register({
    "im.message.receive_v1": async (data: unknown) => {
      const event = MessageEvent.safeParse(data).data;
      if (!event) return;
      const reading = quoteOf(api, event.message, bot.open_id, signal)
        .then((quoted) => readMessage(event.message, bot.open_id, quoted))
        .then((read) => (options.hasCards ? read : withTypedButton(read)));
      await receive(event.sender.sender_id.open_id, reading);
    },
    "card.action.trigger": async (data: unknown) => {
      const event = PressEvent.safeParse(data).data;
      const outcome = event && (await receive(event.operator.open_id, readPress(event)));
      return outcome === "refused" ? { toast: { type: "error", content: "You may not use this bot here." } } : {};
    },
    "im.message.recalled_v1": (data: unknown) =>
      onRecalled(z.object({ message_id: z.string() }).parse(data).message_id),
  });

  let failure: Error | undefined;
  const socket = new WSClient({
    ...api.options,
    agent: proxyAgentFor(api.address),
    autoReconnect: false,
    handshakeTimeoutMs: HANDSHAKE_MS,
    wsConfig: { pingTimeout: PONG_SECONDS },
    onError: (error: Error) => {
      failure = error;
    },
    onReady: () => {
      if (health.lastGoodAt === undefined) log.info(`Lark: listening as ${bot.app_name}`);
      health.recordSuccess();
    },
  });
  watchFrames(socket, () => health.recordSuccess());
  try {
    await socket.start({ eventDispatcher });
    const isAlive = (): boolean => ["connecting", "connected"].includes(socket.getConnectionStatus().state);
    do {
      await pause(STATE_CHECK_MS, signal);
    } while (isAlive() && !signal.aborted);
    if (failure) throw failure;
  } finally {
    socket.close({ force: true });
  }
}

/**
 * The SDK drops frames of type `card`, which a button press may have, and it does not report pongs. Fixing both
 * requires wrapping its private handlers.
 */
function watchFrames(socket: WSClient, onFrame: () => void): void {
  const handlers = socket as unknown as Record<
    "handleEventData" | "handleControlData",
    ((frame: Frame) => Promise<void>) | undefined
  >;
  for (const name of ["handleEventData", "handleControlData"] as const) {
    const handle = handlers[name]?.bind(socket);
    handlers[name] = async (frame) => {
      onFrame();
      for (const header of frame.headers) {
        if (header.key === "type" && header.value === "card") header.value = "event";
      }
      await handle?.(frame);
    };
  }
}

/** An event does not include the sender's name, and looking it up needs a scope that the app may lack. */
async function nameOf(
  api: LarkApi,
  user_id: string,
  names: Map<string, Promise<string | undefined>>,
  signal: AbortSignal,
): Promise<string> {
  const User = z.object({ data: z.object({ user: z.object({ name: z.string() }) }) });
  const lookup =
    names.get(user_id) ??
    api
      .call(User, (client) => client.contact.user.get({ path: { user_id } }))
      .then(
        ({ data }) => data.user.name,
        () => undefined,
      );
  names.set(user_id, lookup);
  const name = await Promise.race([lookup, pause(LOOKUP_MS, signal)]);
  return name || `user …${user_id.slice(-4)}`;
}

/**
 * An event has the id of the message that it replies to, but not its text. In a thread that is always the first
 * message, so it is not quoted.
 */
async function quoteOf(
  api: LarkApi,
  { parent_id, thread_id }: z.infer<typeof MessageEvent>["message"],
  botId: string,
  signal: AbortSignal,
): Promise<string | undefined> {
  if (!parent_id || thread_id) return undefined;
  const Answer = z.object({ data: z.object({ items: z.tuple([Fetched], z.unknown()) }) });
  const lookup = api
    .call(Answer, ({ im }) => im.message.get({ path: { message_id: parent_id } }))
    .then(({ data }) => readQuote(data.items[0], botId))
    .catch(() => undefined);
  return (await Promise.race([lookup, pause(LOOKUP_MS, signal)])) || undefined;
}

export function explain(error: unknown): string {
  if (error instanceof LarkError && error.code !== undefined) {
    return `Lark refused the app: ${error.message}. Check bot.lark's app_id, app_secret and domain, and that the app has a bot.`;
  }
  if (/1000040351/.test(messageOf(error))) {
    return "The domain is wrong for this app. Set bot.lark.domain to lark for a Lark app, or to feishu for a Feishu app.";
  }
  return `Cannot reach Lark: ${messageOf(error)}`;
}
