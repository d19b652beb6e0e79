import { SocketModeClient } from "@slack/socket-mode";
import type { AdapterHost } from "../../chat/adapter.ts";
import type { ConnectionHealth } from "../../chat/connection-health.ts";
import type { SlackConfig } from "../../config/bots.ts";
import { messageOf } from "../../lib/errors.ts";
import type { Logger } from "../../lib/log.ts";
import { proxyDispatcherFor } from "../../lib/proxy.ts";
import { backOffMs, pause, withTimeout } from "../../lib/timing.ts";
import { apiRootOf, clientOptionsFor, explain, SILENT, type SlackApi } from "./api.ts";
import { EventReceiver } from "./receiver.ts";

const STABLE_MS = 60_000;
const CONNECT_MS = 45_000;
const CLOSE_MS = 2000;
const ALIVE_CHECK_MS = 10_000;
const LOST = "The connection to Slack was lost; reconnecting.";

interface Options {
  readonly config: SlackConfig;
  readonly api: SlackApi;
  readonly host: AdapterHost;
  readonly health: ConnectionHealth;
  readonly log: Logger;
  readonly signal: AbortSignal;
}

interface Envelope {
  readonly type: string;
  readonly body: unknown;
  ack(answer?: object): Promise<void>;
}

/**
 * Listens until the signal fires. Each connection must start by reading missed messages, so this loop reconnects
 * instead of the SDK.
 */
export async function listen(options: Options): Promise<void> {
  const { api, health, log, signal } = options;
  let botId: string | undefined;
  for (let failures = 1; !signal.aborted; failures++) {
    const startedAt = performance.now();
    let problem: string;
    try {
      const bot = botId ? undefined : await api.identify();
      botId ??= bot?.user_id ?? "";
      problem = await stayConnected(options, botId, () => {
        if (bot) log.info(`Slack: listening as @${bot.user}`);
      });
    } catch (error) {
      problem = explain(error, botId ? "app_token" : "bot_token");
    }
    if (signal.aborted) return;
    health.recordFailure(problem);
    if (performance.now() - startedAt > STABLE_MS) failures = 1;
    await pause(backOffMs(failures), signal);
  }
}

/** Resolves with why it ended. */
async function stayConnected(
  { config, api, host, health, signal }: Options,
  botId: string,
  onOpen: () => void,
): Promise<string> {
  const client = new SocketModeClient({
    appToken: config.app_token.reveal(),
    logger: SILENT,
    autoReconnectEnabled: false,
    dispatcher: proxyDispatcherFor(apiRootOf(config)),
    clientOptions: clientOptionsFor(config),
  });
  const ending = new AbortController();
  const ended = new Promise<string>((resolve) =>
    ending.signal.addEventListener("abort", () => resolve(String(ending.signal.reason))),
  );
  const onLost = (): void => ending.abort(LOST);
  const onFailure = (error: unknown): void => ending.abort(`Slack: could not receive messages: ${messageOf(error)}`);
  const receiver = new EventReceiver(api, host, botId, ending.signal);
  client.on("disconnected", onLost);
  client.on("slack_event", ({ type, body, ack }: Envelope) => {
    void receiver.handle(type, body).then((answer) => ack(answer).catch(onLost), onFailure);
  });
  signal.addEventListener("abort", onLost);
  // The SDK's own pings end a connection that has gone silent.
  const healthCheck = setInterval(() => {
    if (client.websocket?.isActive()) health.recordSuccess();
  }, ALIVE_CHECK_MS);
  try {
    await receiver.loadCursors();
    const opening = client.start().then(() => true);
    if (signal.aborted || (await Promise.race([withTimeout(CONNECT_MS, opening), ended])) !== true) return LOST;
    health.recordSuccess();
    onOpen();
    receiver.catchUp().catch(onFailure);
    return await ended;
  } finally {
    onLost();
    clearInterval(healthCheck);
    signal.removeEventListener("abort", onLost);
    await withTimeout(CLOSE_MS, client.disconnect());
  }
}
