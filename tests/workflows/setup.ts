import { installAgent } from "../support/agents.ts";
import { repositoryOf } from "../support/repository.ts";
import { type BotOptions, prepareBot } from "../support/telegram-chat.ts";
import { scriptedModel } from "../support/world.ts";

export const verdict = (word: string, ...findings: string[]) =>
  `MOCK_SAY ${JSON.stringify({ verdict: word, findings })}`;
const CHECK = 'echo checked >> ~/checks; echo "2 + 3 gave $(sh add.sh 2 3)"; [ "$(sh add.sh 2 3)" = 5 ]\n';
export const RIGHT = "echo $(($1 + $2))\n";

/** The plan is revised, and the first attempt is wrong but says otherwise. */
export function building(step: string, prompt: string) {
  if (step === "plan") {
    return prompt.includes("keep it POSIX") ? "MOCK_SAY Plan B: plain sh." : "MOCK_SAY Plan A: use bash.";
  }
  if (step === "review") return verdict("warn", "add.sh:1: no test for negative numbers");
  const isRepair = prompt.includes("2 + 3 gave 6");
  return `MOCK_RUN echo 'echo $(($1 ${isRepair ? "+" : "*"} $2))' > add.sh\nMOCK_SAY ${isRepair ? "Repaired." : "Done: all tests pass."}`;
}

/** A repository whose check fails, and a model that answers each step as `script` says. The head is not started. */
export async function prepareRuns(
  script: (step: string, prompt: string) => string,
  options: BotOptions = {},
  files = {},
) {
  const prompts = new Set<string>();
  const stepOf = (prompt: string) => /This is the step “([\w-]+)”/.exec(prompt)?.[1];
  const model = await scriptedModel({
    improvise(prompt) {
      prompts.add(prompt);
      return script(stepOf(prompt) ?? "", prompt);
    },
  });
  const bot = await prepareBot({ ...options, env: model.env });
  installAgent(bot.user, "codex", model.url);
  const repository = repositoryOf(bot.user, { "add.sh": "echo 0\n", ".farhand/check": CHECK, ...files });
  return {
    ...bot,
    model,
    repository,
    promptsOf: (step: string) => [...prompts].filter((each) => stepOf(each) === step),
  };
}
