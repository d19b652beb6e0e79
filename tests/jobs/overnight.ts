import fs from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { isAlive } from "../support/account.ts";
import { PNG } from "../support/bot.ts";
import type { startMachine } from "../support/sshd.ts";
import { labelsOf, prepareBot } from "../support/telegram-chat.ts";
import { eventually, scriptedModel, startHead } from "../support/world.ts";

/** The scripted model does what its prompt says, so it sends the plot only if it has been given the log. */
const TRAINING = String.raw`printf '\033[32mepoch 1\033[0m\n 10%%\r 90%%\n'; echo "on GPU $CUDA_VISIBLE_DEVICES"
until [ -e morning ]; do sleep 0.2; done
echo 'MOCK_RUN "$FARHAND" send loss.png'; echo 'MOCK_SAY The loss diverged.'; exit 3`;

type Start = (options: { env: Record<string, string> }) => ReturnType<typeof startMachine>;

/** The agent starts a job, everything restarts, the job fails, and the agent is woken to send a plot. */
export async function overnightRun(startOne: Start) {
  const model = await scriptedModel();
  const machine = await startOne({ env: model.env });
  const inProject = (name: string) => join(machine.homeOnDisk, "project", name);
  fs.writeFileSync(inProject("train.sh"), TRAINING);
  fs.writeFileSync(inProject("loss.png"), PNG);
  const { ada, user } = await prepareBot({ peers: { box: machine.peer } });
  user.write(".ssh/known_hosts", machine.knownHostsLine);
  let head = await startHead(user);
  const restartBoth = async (meanwhile = async () => {}) => {
    await head.kill();
    const [daemon] = machine.processes().filter(({ command }) => /farhand-daemon\S* serve/.test(command));
    process.kill(daemon.pid, "SIGKILL");
    await eventually(() => expect(isAlive(daemon.pid)).toBe(false));
    await meanwhile();
    head = await startHead(user);
  };

  await ada.ask("/start box ~/project", "Started");
  ada.press(await ada.ask('MOCK_RUN "$FARHAND" run --gpus 1 -- sh train.sh', "Run this command?"), "Allow");
  await ada.sees(/You will get a message.*✓ Done/s);
  await ada.sees(/▶️ train is running.*\nepoch 1\n 90%\non GPU 0\n.*wakes the agent/s);

  await restartBoth();
  await ada.ask("/logs train", /train is running.*on GPU 0/s);
  await restartBoth(async () => {
    fs.writeFileSync(inProject("morning"), "");
    await eventually(() =>
      expect(machine.processes().filter(({ command }) => command.includes("train.sh"))).toEqual([]),
    );
  });
  const end = await ada.sees(/❌ train failed with exit code 3 after \d+ s.*on GPU 0/s);
  expect(labelsOf(end)).toEqual(["Ask the agent", "Log"]);
  await ada.sees(/^The loss diverged.\s+✓ Done/, end.message_id);
  const files = () => ada.fromBot().flatMap(({ file }) => file ?? []);
  await eventually(() => expect(files()).toMatchObject([{ name: "loss.png", content: PNG, isPicture: true }]));

  await restartBoth();
  await ada.ask("MOCK_HISTORY", "prompts=3");
  expect([model.timesBegun("The loss diverged"), ada.matching("❌").length, files().length]).toEqual([1, 1, 1]);
}
