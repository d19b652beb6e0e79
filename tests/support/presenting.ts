import { pino } from "pino";
import { onTestFinished } from "vitest";
import type { Outgoing } from "../../packages/head/src/chat/adapter.ts";
import { Store } from "../../packages/head/src/db/store.ts";
import type { ToolDisplay } from "../../packages/head/src/db/tables.ts";
import { createRedactor, Secret } from "../../packages/head/src/lib/secrets.ts";
import { Outbox } from "../../packages/head/src/outbox/outbox.ts";
import * as discord from "../../packages/head/src/platforms/discord/format.ts";
import * as github from "../../packages/head/src/platforms/github/format.ts";
import * as lark from "../../packages/head/src/platforms/lark/card.ts";
import * as slack from "../../packages/head/src/platforms/slack/blocks.ts";
import * as telegram from "../../packages/head/src/platforms/telegram/html.ts";
import { toTerminalMessage } from "../../packages/head/src/platforms/terminal/ansi.ts";
import { TurnPresenter } from "../../packages/head/src/sessions/turns/presenter.ts";
import type { TurnEvent } from "../../packages/protocol/src/index.ts";

export interface Printer {
  fits(message: Outgoing): boolean;
  print(message: Outgoing): unknown;
  readonly appendOnly?: boolean;
  readonly isPublic?: boolean;
}

/** Each platform's own measuring and printing, without its network. */
export const PRINTERS = {
  Telegram: { fits: telegram.fits, print: telegram.toHtml },
  Discord: { fits: discord.fits, print: discord.toContent },
  Slack: { fits: slack.fits, print: slack.asBlocks },
  Lark: { fits: lark.fitsCard, print: (message) => lark.toCard(message, "chat") },
  "Lark without cards": { fits: lark.fitsText, print: lark.toText },
  GitHub: { fits: github.fits, print: (message) => github.toComment(message, "bot", "key"), isPublic: true },
  Terminal: { fits: () => true, print: (message) => toTerminalMessage("ref", message, true), appendOnly: true },
} satisfies Record<string, Printer>;

export const SECRET = "hunter_two_secret";
export const maskSecret = createRedactor([new Secret(SECRET)]);
const CHAT = "chat:1";

/** A store in memory, with one turn that has started in the session `s`. */
export async function storeWithTurn(toolDisplay: ToolDisplay = "buffer") {
  const store = await Store.open(":memory:");
  const names = { id: "s", name: "calm-otter", machine: "m", host: "h", path: "/project", cli: "claude" };
  await store.sessions.add({ ...names, conversation_id: null, mode: "code", model: null }, CHAT);
  await store.sessions.attach("s", CHAT);
  await store.chats.setToolDisplay(CHAT, toolDisplay);
  const [session] = await store.sessions.all();
  const turn = await store.turns.addRemote(session, "t");
  const add = (events: readonly TurnEvent[]) => store.transaction(({ turns }) => turns.addEvents(turn, events));
  await add([{ type: "turn_start", mode: "code" }]);
  return { store, add, turnId: turn.id };
}

/** The real presenter and outbox, on a chat that takes every message at once. */
export async function startPresenting(store: Store, printer: Printer, { redrawMs = 1000, redact = maskSecret } = {}) {
  const messages = new Map<string, Outgoing>();
  let sent = 0;
  const edit = async (_chat: string, ref: string, message: Outgoing) => {
    if (!message.file) printer.print(message);
    messages.set(ref, message);
  };
  const adapter = {
    limits: {
      redrawMs,
      callsPerSecond: Infinity,
      typingMs: 5000,
      uploadBytes: 50e6,
      appendOnly: printer.appendOnly,
      isPublic: printer.isPublic,
    },

    fits: printer.fits,
    budget: () => ({ key: CHAT, intervalMs: 0, burst: 1 }),
    edit,
    async send(chat: string, message: Outgoing) {
      const ref = String(sent++);
      await edit(chat, ref, message);
      return ref;
    },
    remove: async (_chat: string, ref: string) => messages.delete(ref),
    typing: async () => {},
  };
  const platforms = [{ name: "chat", adapter, access: {} }];
  const log = pino({ enabled: false });
  const outbox = new Outbox(store, platforms, { resolve: async (file) => file }, redact, log);
  const presenter = new TurnPresenter({
    store,
    outbox,
    platforms,
    config: { tool_batch_size: 15 },
    hooks: () => [],
    log,
  });
  const stop = () => Promise.all([presenter.stop(), outbox.stop()]);
  onTestFinished(stop);
  await presenter.catchUp();
  const isSettled = async () => (await store.turns.unsettled()).length === 0 && !(await store.outbox.next(CHAT));
  return { messages, stop, isSettled };
}

/** The events of one step of a long turn, in the batches in which they arrive: a sentence, and then a tool call. */
export function stepOf(step: number, { asks = false } = {}): TurnEvent[][] {
  const id = `step${step}`;
  const subject = `make ${id}`;
  const request = { kind: "approval", action: "command", tool: "Bash", subject, grant: "" } as const;
  const approval: TurnEvent[][] = [
    [{ type: "request", requestId: id, request }],
    [{ type: "request_closed", requestId: id, answer: { decision: "allow" } }],
  ];
  return [
    [
      { type: "text", blockId: id, content: `Now I check \`${id}.py\`.` },
      { type: "tool_use", toolUseId: id, tool: "Bash", summary: subject, input: {} },
    ],
    ...(asks ? approval : []),
    [{ type: "tool_result", toolUseId: id, content: "ok", isError: step % 10 === 9 }],
  ];
}
