import type { Command, CommandContext } from "../app/command.ts";
import type { OperationContext } from "../app/operation.ts";
import type { WorkerServices } from "../app/services.ts";
import type { ErrorCode } from "../lib/error-codes.ts";

export interface EngineServices extends WorkerServices {
  readonly commands: readonly Command[];
  /** The error codes that features allow in a public chat. */
  readonly publicErrors: readonly ErrorCode[];
}

/** The two views of one input: what operations get, and the narrower one that a chat command gets. */
export interface InputContext {
  readonly operation: OperationContext;
  readonly command: CommandContext;
}
