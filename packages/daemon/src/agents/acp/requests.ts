import type { Answer } from "@farhand/protocol";
import type * as z from "zod";
import { pollUntil } from "./poll-until.ts";
import { textOf, toAction } from "./tools.ts";
import { type AcpContext, merge, type TurnReader } from "./turn-reader.ts";
import type { PermissionRequest } from "./wire.ts";

export const CANCELLED = { outcome: { outcome: "cancelled" } };

/** Answers the permission requests that come of one prompt. */
export class PermissionRequests {
  /** An agent may ask about one call twice, and the person is asked once. */
  private readonly answers = new Map<string, Promise<Answer>>();

  constructor(
    private readonly reader: TurnReader,
    private readonly acp: AcpContext,
    /** The protocol has no room for words in an answer, so the note on a plan has to follow as a prompt. */
    private readonly sendNote: (text: string) => void,
  ) {}

  async replyTo(
    { params: { toolCall, options } }: z.infer<typeof PermissionRequest>,
    signal: AbortSignal,
  ): Promise<object> {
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
    // Never "always": the agent would stop asking, and a later change of mode would not hold.
    const option = options.find(({ kind }) => kind === (decision === "deny" ? "reject_once" : "allow_once"));
    return option ? { outcome: { outcome: "selected", optionId: option.optionId } } : CANCELLED;
  }
}
