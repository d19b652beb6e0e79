export {};

declare module "../../lib/error-codes.ts" {
  interface ErrorCodes {
    "features/access": "not_private" | "user_unknown";
  }
}
