import { once } from "node:events";
import type { ServerResponse } from "node:http";
import type { Store } from "../db/store.ts";
import type { Topic } from "../db/tables.ts";
import type { Redact } from "../lib/secrets.ts";
import { toRedactedJson } from "../lib/secrets.ts";
import { pause } from "../lib/timing.ts";
import { createPatch } from "./json-patch.ts";
import { PageFeed } from "./page-feed.ts";

/** Clocks, logs and loads change without an announcement from the store, so everything is also polled. */
const POLL_MS = 2000;
const PING_MS = 15_000;
const MIN_CONVERSATION_INTERVAL_MS = 30;
const MIN_FEED_INTERVAL_MS = 200;
/** The share of the head's time that one feed or conversation of one browser may use. */
const MAX_TIME_SHARE = 0.1;

interface StreamOptions {
  readonly feeds: ReadonlyMap<string, () => Promise<unknown>>;
  readonly featureTopics: readonly Topic[];
  readonly page: string;
  readonly cursor: string | undefined;
  isStillSignedIn(): Promise<boolean>;
}

/**
 * Sends a tab's conversation and feeds as server-sent events, until the tab closes or its sign-in ends. They share one
 * stream because a browser allows only a few connections to a host.
 */
export async function serveStream(
  store: Store,
  redact: Redact,
  response: ServerResponse,
  options: StreamOptions,
): Promise<void> {
  const controller = new AbortController();
  const { signal } = controller;
  response.once("close", () => controller.abort());
  const write = async (text: string): Promise<void> => {
    if (!(await options.isStillSignedIn())) controller.abort();
    if (signal.aborted) return;
    const hasRoom = response.write(text);
    if (!hasRoom) await once(response, "drain", { signal }).catch(() => {});
  };

  const followConversation = (): Promise<void> => {
    const conversation = new PageFeed(store, options.page, options.cursor);
    return refreshOnChange(store, signal, {
      topics: ["session.changed", "turn.changed", "turn.streamed", "page.changed"],
      key: options.page,
      minIntervalMs: MIN_CONVERSATION_INTERVAL_MS,
      async refresh() {
        const entries = await conversation.next();
        if (entries)
          await write(`event: entries\nid: ${conversation.cursor}\ndata: ${toRedactedJson(entries, redact)}\n\n`);
      },
    });
  };
  const followFeed = (name: string, read: () => Promise<unknown>): Promise<void> => {
    let lastSent: unknown;
    return refreshOnChange(store, signal, {
      topics: ["session.changed", "turn.changed", "page.changed", ...options.featureTopics],
      minIntervalMs: MIN_FEED_INTERVAL_MS,
      async refresh() {
        const value: unknown = JSON.parse(toRedactedJson(await read(), redact));
        const patch = createPatch(lastSent, value);
        if (patch) await write(`event: feed\ndata: ${JSON.stringify({ name, patch })}\n\n`);
        lastSent = value;
      },
    });
  };
  const sendPings = async (): Promise<void> => {
    while (!signal.aborted) {
      await write("event: ping\ndata: {}\n\n");
      await pause(PING_MS, signal);
    }
  };

  try {
    await Promise.all([
      followConversation(),
      ...Array.from(options.feeds, ([name, read]) => followFeed(name, read)),
      sendPings(),
    ]);
  } finally {
    controller.abort();
    response.end();
  }
}

interface RefreshOptions {
  readonly topics: Topic[];
  /** If set, changes with any other key are ignored. */
  readonly key?: string;
  readonly minIntervalMs: number;
  refresh(): Promise<void>;
}

/** Calls `refresh` at once, after each announced change, and at the polling interval, until the signal aborts. */
async function refreshOnChange(store: Store, signal: AbortSignal, options: RefreshOptions): Promise<void> {
  const { topics, key, minIntervalMs, refresh } = options;
  let wakeUp = new AbortController();
  const unsubscribe = store.on(topics, (changedKey) => {
    if (key === undefined || key === changedKey) wakeUp.abort();
  });
  signal.addEventListener("abort", () => wakeUp.abort());
  try {
    while (!signal.aborted) {
      wakeUp = new AbortController();
      const startedAt = performance.now();
      await refresh();
      const throttleMs = Math.max(minIntervalMs, (performance.now() - startedAt) / MAX_TIME_SHARE);
      await pause(Math.min(throttleMs, POLL_MS), signal);
      await pause(POLL_MS, wakeUp.signal);
    }
  } finally {
    unsubscribe();
  }
}
