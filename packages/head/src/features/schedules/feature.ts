export {};

declare module "../../lib/error-codes.ts" {
  interface ErrorCodes {
    "features/schedules": "schedule_unknown";
  }
}
