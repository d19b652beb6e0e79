import type { Feature } from "../../app/feature.ts";
import { runScheduleCommand, scheduleCommand } from "./commands.ts";
import { SchedulesConfig } from "./config.ts";
import { addSchedule, getDefaultTimezone, listSchedules, removeSchedule, runSchedule } from "./operations.ts";

export const schedulesFeature: Feature = {
  config: SchedulesConfig,
  operations: [getDefaultTimezone, addSchedule, listSchedules, removeSchedule, runSchedule],
  commands: [scheduleCommand, runScheduleCommand],
};

declare module "../../lib/error-codes.ts" {
  interface ErrorCodes {
    "features/schedules": "schedule_unknown";
  }
}
