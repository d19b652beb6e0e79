import { expect, it } from "vitest";
import { numberedWords } from "../support/scripted-model.ts";
import { prepareBot } from "../support/telegram-chat.ts";
import { eventually, launchFarhand, scriptedModel, startHead } from "../support/world.ts";

const FAILURES = {
  exception: "throw new Error(process.env.TELEGRAM_TOKEN)",
  rejection: "Promise.reject(new Error(process.env.TELEGRAM_TOKEN))",
};

/** Every Farhand process of the account fails in that way at SIGUSR2. */
async function botThatFails(failure: string) {
  const model = await scriptedModel();
  const bot = await prepareBot({ env: model.env });
  const preload = bot.user.write("fail.cjs", `process.on("SIGUSR2", () => { ${failure}; });`);
  bot.user.env.NODE_OPTIONS = `--require ${preload}`;
  return { ...bot, model };
}

it.each(Object.entries(FAILURES))(
  "restarts the head after an uncaught %s, and the reply goes on",
  async (_kind, failure) => {
    const { ada, user, model } = await botThatFails(failure);
    const head = await startHead(user);
    await ada.ask("/start local ~/project", "Started");
    await ada.ask("MOCK_WORDS 20 half", "word9");
    head.child.kill("SIGUSR2");
    await eventually(() => expect(head.output.stderr).toMatch(/unhandled failure.*Restarting.*is running/s));
    model.openGate("half");
    await ada.sees(`${numberedWords(20)}\n\n✓`);
    expect(head.output.stderr).not.toContain(user.env.TELEGRAM_TOKEN);
  },
);

it("ends a terminal's own head after an uncaught exception, and does not hang", async () => {
  const { user } = await botThatFails(FAILURES.exception);
  const chat = launchFarhand(user, "chat");
  chat.child.stdin?.write("/ls machine\n");
  await eventually(() => expect(chat.output.stdout).toContain("local"));
  chat.child.kill("SIGUSR2");
  const { code, stderr } = await chat.ended;
  expect([code, stderr.includes("Farhand failed"), stderr.includes(user.env.TELEGRAM_TOKEN)]).toEqual([1, true, false]);
});
