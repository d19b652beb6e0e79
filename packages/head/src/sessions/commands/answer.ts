import { Answer } from "@farhand/protocol";
import type { CommandContext } from "../../app/command.ts";
import { defineCommand } from "../../app/command.ts";
import type { Reply } from "../../chat/reply.ts";
import { say } from "../../chat/reply.ts";
import type { ArgsOf } from "../../lib/invocation.ts";
import type { AnswerArg } from "../command-refs.ts";
import { ANSWER, ANSWER_IN_WORDS, ANSWER_TICKED, TICK, TYPED_ANSWER } from "../command-refs.ts";
import { sendMessage } from "../operations/prompts.ts";
import { answerRequest, getTickedOptions, isRequestOpen, toggleOption } from "../operations/requests.ts";
import { awaitText } from "../operations/settings.ts";

const TOO_LATE = "That has already been answered or withdrawn.";

export const answer = defineCommand(ANSWER, {
  summary: "Answer the agent's request",
  isPublic: true,
  run: answerOrExplain,
});

/** A message that was to be an answer is still a message, when the request has closed meanwhile. */
export const typedAnswer = defineCommand(TYPED_ANSWER, {
  summary: "Take a message as the answer to the agent's request",
  isPublic: true,
  async run(context, args) {
    if (!(await giveAnswer(context, args))) await context.call(sendMessage, { text: args.text ?? "" });
    return undefined;
  },
});

export const answerInWords = defineCommand(ANSWER_IN_WORDS, {
  summary: "Answer the agent's request with the next message",
  isPublic: true,
  async run(context, args) {
    if (args.text !== undefined) return answerOrExplain(context, args);
    if (!(await context.call(isRequestOpen, requestOf(args)))) return say(TOO_LATE);
    await context.call(awaitText, { invocation: TYPED_ANSWER.invocation(args) });
    return say(
      args.decision === "deny"
        ? "What should change? Send it as your next message."
        : "Send your answer as your next message.",
    );
  },
});

export const tick = defineCommand(TICK, {
  summary: "Tick or untick an option of the agent's question",
  isPublic: true,
  async run({ call }, args) {
    return (await call(toggleOption, { ...requestOf(args), option: args.text ?? "" })) ? undefined : say(TOO_LATE);
  },
});

export const answerTicked = defineCommand(ANSWER_TICKED, {
  summary: "Answer the agent's question with the ticked options",
  isPublic: true,
  async run(context, args) {
    const ticked = await context.call(getTickedOptions, requestOf(args));
    if (ticked?.length === 0) return say("Tick at least one, or press Skip.");
    return answerOrExplain(context, { ...args, text: ticked?.join(", ") });
  },
});

function requestOf({ turn, request = "" }: ArgsOf<AnswerArg>): { turnId: number; requestId: string } {
  return { turnId: Number(turn), requestId: request };
}

/** Returns false when the request is no longer open. */
function giveAnswer({ call }: CommandContext, args: ArgsOf<AnswerArg>): Promise<boolean> {
  return call(answerRequest, { ...requestOf(args), answer: Answer.parse(args) });
}

async function answerOrExplain(context: CommandContext, args: ArgsOf<AnswerArg>): Promise<Reply | undefined> {
  return (await giveAnswer(context, args)) ? undefined : say(TOO_LATE);
}
