import type { Feature } from "../../app/feature.ts";
import { cost } from "./commands.ts";
import { usageDashboard } from "./feed.ts";
import { getDailyUsage, getUsageSummary } from "./operations.ts";
import { Usage } from "./repository.ts";

export const usageFeature: Feature = {
  operations: [getDailyUsage, getUsageSummary],
  commands: [cost],
  hooks: {
    async onTurnEvents(transaction, turn, events) {
      for (const event of events) if (event.type === "usage") await transaction.get(Usage).add(turn.id, event);
    },
  },
  dashboard: usageDashboard,
};
