export {};

declare module "../../lib/error-codes.ts" {
  interface ErrorCodes {
    "features/library": "command_invalid";
  }
}
