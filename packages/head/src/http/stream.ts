import { once } from "node:events";
import type { ServerResponse } from "node:http";
import type { Store } from "../db/store.ts";
import type { Topic } from "../db/tables.ts";
import type { Redact } from "../lib/secrets.ts";
import { pause } from "../lib/timing.ts";
import { createPatch } from "./json-patch.ts";
import { PageFeed } from "./page-feed.ts";

/** Clocks, logs and loads change with no word from the store. */
const TICK_MS = 2000;
const PING_MS = 15_000;
/** Of the head's time, for each thing that a browser follows. */
const SHARE = 0.1;

interface StreamOptions {
  readonly feeds: ReadonlyMap<string, () => Promise<unknown>>;
  readonly featureTopics: readonly Topic[];
  readonly page: string;
  readonly cursor: string | undefined;
  isStillSignedIn(): Promise<boolean>;
}

/** The one way in which data leaves for a browser. */
export function toJson(value: unknown, redact: Redact): string {
  return JSON.stringify(value, (_key, each: unknown) => (typeof each === "string" ? redact(each) : each));
}

/** A browser allows few connections to a host, so all that a tab shows comes in one stream. It ends when the tab goes. */
export async function serveStream(
  store: Store,
  redact: Redact,
  response: ServerResponse,
  options: StreamOptions,
): Promise<void> {
  const ending = new AbortController();
  const { signal } = ending;
  response.once("close", () => ending.abort());
  const write = async (text: string): Promise<void> => {
    if (!(await options.isStillSignedIn())) return ending.abort();
    if (!signal.aborted && !response.write(text)) await once(response, "drain", { signal }).catch(() => {});
  };
  const keep = async (
    topics: Topic[],
    key: string | undefined,
    restMs: number,
    update: () => Promise<void>,
  ): Promise<void> => {
    let news = new AbortController();
    const wake = (): void => news.abort();
    const unsubscribe = store.on(topics, (changed) => {
      if (key === undefined || key === changed) wake();
    });
    signal.addEventListener("abort", wake);
    try {
      while (!signal.aborted) {
        news = new AbortController();
        const began = performance.now();
        await update();
        await pause(Math.min(Math.max(restMs, (performance.now() - began) / SHARE), TICK_MS), signal);
        await pause(TICK_MS, news.signal);
      }
    } finally {
      unsubscribe();
    }
  };

  const conversation = new PageFeed(store, options.page, options.cursor);
  const followConversation = keep(
    ["session.changed", "turn.changed", "turn.streamed", "page.changed"],
    options.page,
    30,
    async () => {
      const entries = await conversation.next();
      if (entries) await write(`event: entries\nid: ${conversation.cursor}\ndata: ${toJson(entries, redact)}\n\n`);
    },
  );
  const followFeeds = [...options.feeds].map(([name, read]) => {
    let sent: unknown;
    return keep(
      ["session.changed", "turn.changed", "page.changed", ...options.featureTopics],
      undefined,
      200,
      async () => {
        const value: unknown = JSON.parse(toJson(await read(), redact));
        const patch = createPatch(sent, value);
        if (patch) await write(`event: feed\ndata: ${JSON.stringify({ name, patch })}\n\n`);
        sent = value;
      },
    );
  });
  const ping = async (): Promise<void> => {
    for (; !signal.aborted; await pause(PING_MS, signal)) await write("event: ping\ndata: {}\n\n");
  };
  await Promise.all([followConversation, ...followFeeds, ping()]).finally(() => {
    ending.abort();
    response.end();
  });
}
