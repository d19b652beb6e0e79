import * as z from "zod";

const CODES = {
  not_json: -32700,
  invalid_request: -32600,
  unknown_method: -32601,
  invalid_params: -32602,
  unauthorized: -32000,
  body_too_large: -32000,
  prompt_too_large: -32000,
  file_too_large: -32000,
  clone_failed: -32000,
  queue_full: -32000,
  session_not_found: -32000,
  session_busy: -32000,
  path_not_found: -32000,
  agent_unknown: -32000,
  agent_not_installed: -32000,
  agent_failed: -32000,
  no_conversation: -32000,
  cannot_hand_off: -32000,
  request_closed: -32000,
  job_not_found: -32000,
  job_refused: -32000,
  not_in_git: -32000,
  git_failed: -32000,
  nothing_to_undo: -32000,
  files_changed: -32000,
  merge_conflict: -32000,
  base_ahead: -32000,
  worktree_not_found: -32000,
  disk_full: -32000,
  shutting_down: -32000,
  internal: -32000,
} as const;

export type ErrorReason = keyof typeof CODES;

export const RpcErrorBody = z.object({
  code: z.number(),
  message: z.string(),
  // A string, not an enum: a newer daemon may give reasons that this side has not heard of.
  data: z.object({ reason: z.string(), next: z.string().optional() }),
});
export type RpcErrorBody = z.infer<typeof RpcErrorBody>;

/** The error of an RPC call. Programs branch on `reason`; people read `message` and `next`. */
export class RpcError extends Error {
  constructor(
    readonly reason: ErrorReason,
    message: string,
    readonly next?: string,
  ) {
    super(message);
  }

  toBody(): RpcErrorBody {
    return { code: CODES[this.reason], message: this.message, data: { reason: this.reason, next: this.next } };
  }
}

const RpcId = z.union([z.string(), z.number(), z.null()]);

export const RpcRequest = z.object({
  jsonrpc: z.literal("2.0").optional(),
  id: RpcId.optional(),
  method: z.string().min(1),
  params: z.unknown().optional(),
});

export const RpcResponse = z.object({ id: RpcId, result: z.unknown().optional(), error: RpcErrorBody.optional() });
