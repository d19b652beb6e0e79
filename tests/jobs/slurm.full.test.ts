import fs from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { describeWith } from "../support/requirements.ts";
import { startCluster } from "../support/slurm.ts";
import { prepareBot } from "../support/telegram-chat.ts";
import { eventually, scriptedModel, startHead } from "../support/world.ts";
import { overnightRun } from "./overnight.ts";

async function onCluster(forgetsAfter?: number) {
  const cluster = await startCluster({
    env: { ...(await scriptedModel()).env, SQUEUE_PARTITION: "other" },
    forgetsAfter,
  });
  const { ada, user } = await prepareBot({ peers: { box: cluster.peer } });
  user.write(".ssh/known_hosts", cluster.knownHostsLine);
  const head = await startHead(user);
  await ada.ask("/start box ~/project", "Started");
  return { ada, user, head, cluster };
}

describeWith(["sshd", "throwaway accounts", "slurm"], "jobs under Slurm", () => {
  it("carries an agent's job through restarts, and wakes the agent once", () => overnightRun(startCluster));

  it("passes options on, and reports refusal, waiting, cancelling and a time-out", { timeout: 300_000 }, async () => {
    const { ada, cluster } = await onCluster();
    await ada.ask("/gpus", /box: Slurm\n🟢 gpu \(default\): 2 of 2 GPUs free · a100\n🟢 short: .* up to 10:00/);
    await ada.ask("/run --partition nowhere true", /Slurm did not accept the job: invalid partition/);
    await ada.ask(
      '/run --name slow --gpus a100:2 --partition short --time 1 --sbatch "--comment=hello -c 2" sleep 600',
      /slow is running.*on n1/s,
    );
    expect(await cluster.slurm("squeue -h -o '%P %l %b %k %c'")).toBe("short 1:00 gres:gpu:a100:2 hello 2");
    await ada.ask("/gpus", "🔴 gpu (default): 0 of 2 GPUs free");

    await ada.ask("/run --name next --gpus 1 true", /next is waiting \((Resources|Priority|Nodes)/);
    await ada.ask("/kill next", "⏹ next was stopped");
    await ada.ask("/run --name other sleep 600", "other is running");
    await cluster.slurm("scancel 3");
    await ada.sees("other was stopped (cancelled in Slurm)");
    await ada.ask("/run --sbatch=--array=1-3 true", "cannot track a job that uses the sbatch option --array=1-3");
    const saving = `sh -c 'trap "sleep 2; echo saved; exit 1" TERM; echo ready; sleep 600 & wait'; echo next`;
    await ada.ask(`/run --name saver ${saving}`, /saver is running.*\nready\n/s);
    await ada.ask("/kill saver", /saver was stopped.*\nsaved\n\nbox/s);
    await ada.ask("/run --name quick echo fine", /✅ quick finished with exit code 0.*fine/s);
    await eventually(() => expect(ada.matching("⌛ slow ran out of time after")).toHaveLength(1), 200_000);
  });

  it("knows the exit code of a job that Slurm has forgotten", { timeout: 200_000 }, async () => {
    const { ada, user, head, cluster } = await onCluster(2);
    await ada.ask("/run --name late until [ -e go ]; do sleep 0.2; done; exit 7", "late is running");
    await head.kill();
    process.kill(
      cluster.processes().filter(({ command }) => /farhand-daemon\S* serve/.test(command))[0].pid,
      "SIGKILL",
    );
    fs.writeFileSync(join(cluster.homeOnDisk, "project/go"), "");
    await eventually(async () => expect(await cluster.slurm("squeue -h -t all")).toBe(""), 150_000);
    await startHead(user);
    await ada.sees("late failed with exit code 7");
  });
});
