import type { PermissionOptionKind, RequestPermissionResponse } from "@agentclientprotocol/sdk";
import type { Answer } from "@farhand/protocol";
import type * as z from "zod";
import { pollUntil } from "./poll-until.ts";
import { textOf, toAction } from "./tools.ts";
import { type AcpContext, merge, type TurnReader } from "./turn-reader.ts";
import type { PermissionRequest } from "./wire.ts";

export const CANCELLED: RequestPermissionResponse = { outcome: { outcome: "cancelled" } };

/** Answers the permission requests of one prompt. */
export class PermissionRequests {
  /** Answers by call, so that the user is asked only once when an agent asks twice about the same call. */
  private readonly answers = new Map<string, Promise<Answer>>();

  constructor(
    private readonly reader: TurnReader,
    private readonly acp: AcpContext,
    /** An ACP permission response cannot carry text, so the user's note on a plan is sent as a follow-up prompt. */
    private readonly sendNote: (text: string) => void,
  ) {}

  async replyTo(
    { params: { toolCall, options } }: z.infer<typeof PermissionRequest>,
    signal: AbortSignal,
  ): Promise<RequestPermissionResponse> {
    const { profile, launch, host } = this.acp;
    if (profile.sendsInputAfterRequest) await pollUntil(() => this.reader.hasBegun(toolCall));
    const announced = this.reader.noteRequest(toolCall);
    const call = merge(announced, toolCall);
    const subject =
      profile.classifyCall?.(call, announced, launch) ??
      (call.kind === "switch_mode"
        ? ({ kind: "plan", plan: textOf(call) } as const)
        : toAction(call, profile, launch.cwd));
    const key = JSON.stringify([call.toolCallId, subject.kind === "command" ? subject.command : subject]);
    const answer =
      this.answers.get(key) ?? (subject.kind === "plan" ? host.ask(subject, signal) : host.permit(subject, signal));
    this.answers.set(key, answer);
    const { decision, text } = await answer;
    if (signal.aborted) return CANCELLED;
    if (subject.kind === "plan" && decision === "deny" && text) this.sendNote(text);
    // Never select "always": the agent would stop asking, and a later mode change could not be enforced.
    const wanted: PermissionOptionKind = decision === "deny" ? "reject_once" : "allow_once";
    const option = options.find(({ kind }) => kind === wanted);
    return option ? { outcome: { outcome: "selected", optionId: option.optionId } } : CANCELLED;
  }
}
