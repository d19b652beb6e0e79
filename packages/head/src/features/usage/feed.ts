import type { DashboardExtension } from "../../http/extension.ts";
import { getDailyUsage } from "./operations.ts";

export const usageDashboard: DashboardExtension = {
  feeds: {
    usage: (context, midnight) => () => context.call(getDailyUsage, { midnight: Number(midnight) || undefined }),
  },
};
