export {};

declare module "../../lib/error-codes.ts" {
  interface ErrorCodes {
    "features/issues": "mode_capped";
  }
}
