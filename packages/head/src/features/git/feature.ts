export {};

declare module "../../lib/error-codes.ts" {
  interface ErrorCodes {
    "features/git": "daemon_outdated";
  }
}
