import type { Feature } from "../../app/feature.ts";
import { runSchedule, schedule } from "./commands.ts";

export const schedulesFeature: Feature = {
  commands: [schedule, runSchedule],
};

declare module "../../lib/error-codes.ts" {
  interface ErrorCodes {
    "features/schedules": "schedule_unknown";
  }
}
