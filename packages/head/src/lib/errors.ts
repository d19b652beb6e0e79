import type { ErrorCode } from "./error-codes.ts";
import { isBuildGone, REPLACED } from "./installation.ts";
import type { Action } from "./invocation.ts";

interface UserErrorDetails {
  readonly message: string;
  /** What to do about it. Text between backticks is shown as code. */
  readonly next?: string;
  /** A button that fixes the cause. What failed is then tried again. */
  readonly remedy?: Action;
  /** Buttons for what the person may want to do next. */
  readonly offers?: readonly Action[];
  readonly cause?: unknown;
}

/** A failure that a person can act on. Code branches on `code`, and only the log sees `cause`. */
export class UserError extends Error {
  readonly next: string | undefined;
  readonly remedy: Action | undefined;
  readonly offers: readonly Action[];

  constructor(
    readonly code: ErrorCode,
    { message, next, remedy, offers = [], cause }: UserErrorDetails,
  ) {
    super(message, { cause });
    this.next = next;
    this.remedy = remedy;
    this.offers = offers;
  }
}

/** Whether it is a `UserError` with one of these codes. */
export function hasCode(error: unknown, ...codes: ErrorCode[]): error is UserError {
  return error instanceof UserError && codes.includes(error.code);
}

export function toUserError(error: unknown): UserError {
  if (error instanceof UserError) return error;
  if (isBuildGone()) return new UserError("head_replaced", { ...REPLACED, cause: error });
  return new UserError("internal", {
    message: `Farhand failed: ${messageOf(error)}`,
    next: "Try again. Farhand's log has the details.",
    cause: error,
  });
}

export function messageOf(error: unknown): string {
  // Node reports a host with several addresses that all refuse as one error with no message.
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}
