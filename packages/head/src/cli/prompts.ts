import { confirm, isCancel } from "@clack/prompts";
import { UserError } from "../lib/errors.ts";

/** Returns the answer to a prompt. Ctrl-C and Escape end the command. */
export async function answerOrCancel<T>(prompt: Promise<T>): Promise<Exclude<T, symbol>> {
  const answer = await prompt;
  if (isCancel(answer)) throw new UserError("cancelled", { message: "Cancelled." });
  return answer as Exclude<T, symbol>;
}

export function askYesOrNo(message: string, initialValue: boolean): Promise<boolean> {
  return answerOrCancel(confirm({ message, initialValue }));
}

export function askToTrust({ message, next }: UserError): Promise<boolean> {
  return askYesOrNo(`${message}\n${next}\nTrust it?`, false);
}
