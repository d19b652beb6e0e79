import type { DashboardContext, DashboardExtension } from "../../http/extension.ts";
import type { Feeds } from "../../http/wire.ts";
import { Usage } from "./repository.ts";
import type { UsageRow } from "./wire.ts";

const DAY_MS = 24 * 60 * 60 * 1000;
const DAYS = 30;

export const usageDashboard: DashboardExtension = {
  feeds: {
    usage: (context, midnight) => () => readUsage(context, Number(midnight) || new Date().setHours(0, 0, 0, 0)),
  },
};

async function readUsage({ store }: DashboardContext, midnight: number): Promise<Feeds["usage"]> {
  const days = Array.from({ length: DAYS }, (_, index) => midnight - (DAYS - 1 - index) * DAY_MS);
  const spent: UsageRow[] = [];
  for (const day of days) {
    const totals = await store.get(Usage).within({ since: day, until: day + DAY_MS });
    for (const { machine, cli, inputTokens, outputTokens, costUsd, hasUnknownCost } of totals) {
      spent.push({ day, machine, cli, tokens: inputTokens + outputTokens, costUsd, hasUnknownCost });
    }
  }
  return { days, spent };
}
