export {};

declare module "../../lib/error-codes.ts" {
  interface ErrorCodes {
    "features/files": "stopped";
  }
}
