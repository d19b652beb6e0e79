export {};

declare module "../../lib/error-codes.ts" {
  interface ErrorCodes {
    "features/workflows":
      | "interrupted"
      | "job_lost"
      | "mode"
      | "no_gate"
      | "no_verdict"
      | "run_ended"
      | "run_not_found"
      | "workflow_invalid"
      | "workflow_not_found";
  }
}
