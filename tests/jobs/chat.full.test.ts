import fs from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { expect, it } from "vitest";
import { card, standInForNvidia } from "../support/nvidia-smi.ts";
import { describeWith } from "../support/requirements.ts";
import { startMachine } from "../support/sshd.ts";
import { labelsOf, startLocalBot } from "../support/telegram-chat.ts";
import { eventually, farhand, scratchFolder } from "../support/world.ts";
import { overnightRun } from "./overnight.ts";

describeWith(["sshd", "throwaway accounts"], "an overnight job", () => {
  it("outlives restarts, and wakes its agent once", () =>
    overnightRun(async (options) => {
      const machine = await startMachine(options);
      standInForNvidia(join(machine.folder, "tools"))({ cards: [card(0)] });
      return machine;
    }));
});

it("runs, lists, shows and stops jobs, and asks the agent about one", async () => {
  const { ada, user } = await startLocalBot();
  await ada.ask("/start local ~/project", "Started");
  await ada.ask("/run --gpu 1 true", "Did you mean --gpus?");
  await ada.ask("/run --gpus many true", "--gpus: expected a number of GPUs");
  await ada.ask("/run --time 5 true", "does not use Slurm");
  user.write("project/train.sh", "echo MOCK_SAY I have read $1; exit 2");
  const end = await ada.ask(
    "/run sh train.sh —it",
    /❌ train failed with exit code 2 after \d s\s+MOCK_SAY I have read --it/,
  );
  ada.press(end, "Ask the agent");
  await ada.sees(/^I have read --it/);

  const running = await ada.ask("/run —name Long echo begun; sleep 600", /long is running.*begun\n/s);
  expect(labelsOf(await ada.ask("/stop long", "does not stop its 1 job"))).toEqual(["Stop long"]);
  await ada.ask("/clear", "is destroyed");
  await ada.ask("/jobs", /^▶️ long is running · local\n❌ train failed/);
  await ada.ask("/logs Train", "MOCK_SAY");
  ada.press(running, "Stop");
  ada.press(await ada.sees("Stop long on local?"), "Stop long");
  await ada.sees("⏹ long was stopped");
  await eventually(() => expect(labelsOf(ada.matching("Job long")[0])).toEqual([]));
  await ada.ask("/run --name train sleep 600", "train-2 is running");
  ada.press(await ada.ask("/kill train", "Stop train-2 on local?"), "Stop train-2");
  await ada.sees("train-2 was stopped");
  await ada.ask("/run --gpus 1 CUDA_VISIBLE_DEVICES=0 true", "would not use the GPUs");
  await ada.ask("/kill lnog", "Did you mean long?");
  await ada.ask("/health", /Load [\d.]+ on \d+ cores?\nFree: [\d.]+ .iB of [\d.]+ .iB memory, [\d.]+ .iB disk/);
  expect((await farhand(user, ["chat"], "/start local .\n/run --name here sleep 1\n")).stdout).toContain(
    "here is running",
  );
});

it("shows free GPUs first, is not held up by a slow machine, and reports when more are free", async () => {
  const folders = {
    busy: scratchFolder(),
    roomy: scratchFolder(),
    broken: scratchFolder(),
    slow: scratchFolder(),
    plain: scratchFolder(),
  };
  const peers = Object.fromEntries(
    Object.entries(folders).map(([name, folder]) => [
      name,
      { transport: "local", env: { PATH: `${folder}:/usr/bin:/bin` } },
    ]),
  );
  const [busy, roomy, broken, slow] = Object.values(folders).map(standInForNvidia);
  busy({
    cards: [card(0, { used: "72000", load: "98" }), card(1, { used: "[N/A]", load: "[N/A]", mig: "Enabled" })],
    processes: [`GPU-0abc, ${process.pid}`],
  });
  roomy({ cards: [card(0, { used: "9000" }), card(1), card(2)] });
  broken({ before: "echo 'Failed to initialize NVML: Driver/library version mismatch'; exit 18" });
  slow({ cards: [card(0, { name: "Tesla T4" })], before: `until [ -e ${folders.slow}/go ]; do sleep 0.1; done` });
  const { ada } = await startLocalBot({ peers });

  await ada.ask("/gpus", /roomy: 2 of 3 free.*No answer yet: slow\s/s);
  fs.writeFileSync(join(folders.slow, "go"), "");
  const view = await ada.sees(/slow: 1 of 1 free.*plain$/s);
  expect(view.text.split("\n")).toEqual([
    "roomy: 2 of 3 free · A100-SXM4-80GB",
    "🟢 1, 2: free · 80 GB",
    "🔴 0: 9/80 GB · 0%",
    "",
    "slow: 1 of 1 free · T4",
    "🟢 0: free · 80 GB",
    "",
    "busy: 0 of 2 free · A100-SXM4-80GB",
    `🔴 0: 70/80 GB · 98% · ${userInfo().username}`,
    "🔴 1: 80 GB · split by MIG",
    "",
    "⚠️ broken: Failed to initialize NVML: Driver/library version mismatch",
    "No GPU: plain",
  ]);
  busy({ cards: [card(0), card(1, { mig: "Enabled" })] });
  ada.press(view, "Tell me when some are free");
  await ada.sees("Free now: 1 GPU on busy.");
});
