import type { AgentRequest, Answer } from "@farhand/protocol";
import type { RootContent } from "mdast";
import { parseMarkdown } from "../../chat/markdown/parse.ts";
import { bold, codeBlock, inRows, lines, paragraph, type Reply, showHidden } from "../../chat/reply.ts";
import type { Action, ArgsOf } from "../../lib/invocation.ts";
import type { AnswerArg } from "../command-refs.ts";
import { ANSWER, ANSWER_IN_WORDS, ANSWER_TICKED, TICK } from "../command-refs.ts";
import type { RequestItem } from "./view.ts";

type Request<Kind extends AgentRequest["kind"]> = Extract<AgentRequest, { kind: Kind }>;

const ASKS = { command: "Run this command?", edit: "Change this file?", read: "Read this, outside the project?" };

/** Each button names its own request, so it answers that one however many are open. */
export function renderRequest({ requestId, request, closed, ticked }: RequestItem, turnId: number): Reply {
  const argsFor = (decision: Answer["decision"], text?: string): ArgsOf<AnswerArg> => ({
    turn: String(turnId),
    request: requestId,
    decision,
    text,
  });
  const answer = (label: string, decision: Answer["decision"], text?: string): Action =>
    ANSWER.button(label, argsFor(decision, text));
  const typed = (label: string, decision: Answer["decision"]): Action =>
    ANSWER_IN_WORDS.button(label, argsFor(decision), {
      asksFor: decision === "deny" ? "What should change?" : "Your answer",
    });
  const accept = (label: string): Action => ANSWER.button(label, argsFor("allow"), { stance: "accept" });
  const decline = (label: string): Action => ANSWER.button(label, argsFor("deny"), { stance: "decline" });
  const render = (body: RootContent[], actions: Action[][]): Reply =>
    closed ? { body, status: describeAnswer(request, closed) } : { body, actions, asks: true };

  switch (request.kind) {
    case "approval":
      return render(describeApproval(request), [
        [accept("Allow"), decline("Deny")],
        [answer("Allow for this session", "allow_session")],
      ]);
    case "plan":
      return render(
        [paragraph("📋 ", bold("Go ahead with this plan?")), ...parseMarkdown(request.plan)],
        [[accept("Approve"), typed("Revise", "deny"), decline("Reject")]],
      );
    case "question": {
      const tick = (option: string): Action =>
        TICK.button(`${ticked.includes(option) ? "☑" : "☐"} ${option}`, argsFor("allow", option));
      const options = request.options.map(({ label }) =>
        request.multiple ? tick(label) : answer(label, "allow", label),
      );
      const done = request.multiple ? [ANSWER_TICKED.button("Done", argsFor("allow"))] : [];
      return render(describeQuestion(request), [
        ...inRows(options, 2),
        [...done, typed("Type an answer", "allow"), decline("Skip")],
      ]);
    }
  }
}

function describeApproval({ action, tool, subject, description, diff }: Request<"approval">): RootContent[] {
  return [
    paragraph(
      "🔐 ",
      bold(action === "tool" ? `Use ${tool}?` : ASKS[action]),
      description && `\n${showHidden(description)}`,
    ),
    codeBlock(showHidden(subject), action === "command" ? "sh" : undefined),
    ...(diff ? [codeBlock(showHidden(diff), "diff")] : []),
  ];
}

function describeQuestion({ question, options, multiple }: Request<"question">): RootContent[] {
  return [
    paragraph("❓ ", bold(question)),
    lines(options.map(({ label, description }) => ["• ", bold(label), description && `: ${description}`])),
    ...(multiple ? [paragraph("Tick any that apply, then press Done.")] : []),
  ];
}

function describeAnswer({ kind }: AgentRequest, { answer, by }: NonNullable<RequestItem["closed"]>): string {
  if (!answer) return "Withdrawn";
  const words = {
    approval: { allow: "✅ Allowed", allow_session: "✅ Allowed for this session", deny: "🚫 Denied" },
    plan: { allow: "✅ Approved", allow_session: "✅ Approved", deny: answer.text ? "✏️ Sent back" : "🚫 Rejected" },
    question: { allow: "✅ Answered", allow_session: "✅ Answered", deny: "Skipped" },
  }[kind][answer.decision];
  return `${words}${by ? ` by ${by}` : ""}${answer.text ? `: ${answer.text}` : ""}`;
}
