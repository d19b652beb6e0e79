export {};

declare module "../../lib/error-codes.ts" {
  interface ErrorCodes {
    "features/system": "not_restartable";
  }
}
