export {};

declare module "../../lib/error-codes.ts" {
  interface ErrorCodes {
    "features/machines": "machine_needed";
  }
}
