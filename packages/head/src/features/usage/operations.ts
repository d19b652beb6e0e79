import * as z from "zod";
import { defineOperation } from "../../app/operation.ts";
import { sessionInChat } from "../../sessions/lookups.ts";
import { type Span, type Spending, Usage } from "./repository.ts";
import type { UsageRow } from "./wire.ts";

const DAY_MS = 24 * 60 * 60 * 1000;
const LISTED_DAYS = 30;

/** `lastTurn` and `session` are about the chat's session. Each list leaves out the machines that the actor may not use. */
export const getUsageSummary = defineOperation({
  name: "usage.summary",
  input: z.object({}),
  async run(context) {
    const { store, machines, actor } = context;
    const usage = store.get(Usage);
    const spendingIn = async (span: Span): Promise<Spending[]> =>
      (await usage.within(span)).filter(({ machine }) => machines.mayUse(machine, actor));
    const session = await sessionInChat(context);
    const turnId = session && (await usage.lastCountedTurn(session.id));
    const midnight = new Date().setHours(0, 0, 0, 0);
    return {
      lastTurn: turnId === undefined ? [] : await spendingIn({ turnId }),
      session: session ? await spendingIn({ sessionId: session.id }) : [],
      today: await spendingIn({ since: midnight }),
      month: await spendingIn({ since: new Date(midnight).setDate(1) }),
    };
  },
});

/** Covers the last 30 days. `midnight` is when the caller's current day began, if that differs from the head's. */
export const getDailyUsage = defineOperation({
  name: "usage.daily",
  input: z.object({ midnight: z.number().optional() }),
  async run({ store, machines, actor }, { midnight = new Date().setHours(0, 0, 0, 0) }) {
    const days = Array.from({ length: LISTED_DAYS }, (_, index) => midnight - (LISTED_DAYS - 1 - index) * DAY_MS);
    const spent: UsageRow[] = [];
    for (const day of days) {
      const totals = await store.get(Usage).within({ since: day, until: day + DAY_MS });
      for (const { machine, cli, inputTokens, outputTokens, costUsd, hasUnknownCost } of totals) {
        if (!machines.mayUse(machine, actor)) continue;
        spent.push({ day, machine, cli, tokens: inputTokens + outputTokens, costUsd, hasUnknownCost });
      }
    }
    return { days, spent };
  },
});
