import { hostname } from "node:os";
import type { HookLookup } from "../../app/hooks.ts";
import { OWNER, type Platform, qualify } from "../../chat/platform.ts";
import type { Store } from "../../db/store.ts";
import { toUserError } from "../../lib/errors.ts";
import { fingerprint } from "../../lib/hash.ts";
import type { Logger } from "../../lib/log.ts";
import type { Redact } from "../../lib/secrets.ts";
import { type TurnView, textOfItems } from "../../sessions/turns/view.ts";
import { TerminalAdapter, type TerminalServices } from "./adapter.ts";
import type { CallServer } from "./calls.ts";
import { lastPromptedTurn, waitUntilIdle } from "./idle.ts";
import type { TurnReport } from "./wire.ts";

interface Options extends Pick<TerminalServices, "status"> {
  readonly home: string;
  readonly hooks: HookLookup;
  readonly calls: CallServer;
  readonly redact: Redact;
  readonly log: Logger;
  readonly stepDown?: () => void;
  readonly dashboard: { readonly isOffered: boolean; link(): Promise<string> };
}

export async function terminalPlatform(store: Store, options: Options): Promise<Platform> {
  const { home, redact, log, stepDown, status, dashboard } = options;
  const first = await store.firstHome(home);
  // Heads that share a store each have their own terminals, so each needs its own platform name.
  const isFirst = !first || (first.host === hostname() && first.path === home);
  const name = isFirst ? "terminal" : `terminal-${fingerprint([hostname(), home]).slice(0, 8)}`;
  const services: TerminalServices = {
    stepDown,
    status,
    async web(action) {
      if (action === "sign_out") await store.signIns.remove();
      if (action === "sign_out" || (action === "offer" && !dashboard.isOffered)) return {};
      return dashboard.link().then(
        (link) => ({ link }),
        (error: unknown) => ({ problem: `${toUserError(error).message} ${toUserError(error).next ?? ""}` }),
      );
    },
    enter: (chatId) =>
      store.transaction(async ({ sessions, turns }) => {
        const session = await sessions.attachedTo(qualify({ name }, chatId));
        if (!session) return undefined;
        // Parking the turns and attaching again makes the presenter send them again, as when a chat returns to a session.
        // Resetting `drawn_event` keeps the chat from counting as idle after a turn is unparked but before it is rendered.
        for (const turn of await turns.unsettled(session.id)) {
          await turns.setPresentation(turn, { parked: 1, drawn_event: 0 });
        }
        await sessions.attach(session.id, session.chat);
        return session.name;
      }),
    call({ socket, chatId, cwd }, userName, request) {
      const actor = { id: OWNER, name: userName, isAdmin: true, isOwner: true };
      options.calls.accept({ socket, actor, chat: qualify({ name }, chatId), cwd }, request);
    },
    async waitForIdle(chatId, signal) {
      const chat = qualify({ name }, chatId);
      await waitUntilIdle(store, options.hooks, chat, signal);
      const last = signal.aborted ? undefined : await lastPromptedTurn(store, chat);
      return last && toTurnReport(last.session, last.view, redact);
    },
  };
  return { name, access: "owner", adapter: new TerminalAdapter(home, services, log) };
}

function toTurnReport(session: string, { outcome, items, model, usage }: TurnView, redact: Redact): TurnReport {
  const error = outcome?.type === "error" ? outcome : undefined;
  return {
    session,
    outcome: outcome?.type,
    text: redact(textOfItems(items)),
    model,
    error: error && { reason: error.reason, message: redact(error.message), next: error.next },
    usage: usage && {
      inputTokens: usage.inputTokens,
      outputTokens: usage.outputTokens,
      cacheReadTokens: usage.cacheReadTokens,
      cacheWriteTokens: usage.cacheWriteTokens,
      costUsd: usage.costUsd,
      incomplete: usage.incomplete,
    },
  };
}
