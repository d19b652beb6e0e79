import fs from "node:fs";
import { dirname, join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { isAlive } from "../support/account.ts";
import { daemonWithClaude, ofType, serveDaemon, type Wire } from "../support/daemon.ts";
import { card, standInForNvidia } from "../support/nvidia-smi.ts";
import { megabytesOf, pidIn } from "../support/processes.ts";
import { eventually, scratchFolder } from "../support/world.ts";

async function withGpus(extra: object = {}) {
  const tools = scratchFolder();
  const answer = standInForNvidia(tools);
  const { daemon, user, model } = await daemonWithClaude();
  const settings = { env: { PATH: `${tools}:${user.env.PATH}` }, ...extra };
  const session = await daemon.create({ settings });
  const jobs = async (): Promise<Wire[]> => (await daemon.call("job.list")).jobs;
  return {
    daemon,
    user,
    model,
    session,
    settings,
    answer,
    jobs,
    /** Such a job ends when its file appears, or the test's folder is removed. */
    startGated: (name: string, gpus?: string) =>
      session.call("job.start", {
        name,
        gpus,
        command: `echo $CUDA_VISIBLE_DEVICES; while [ ! -e ${name} ] && [ -d ${user.project} ]; do sleep 0.1; done`,
      }),
    stand: (...wanted: string[]) =>
      eventually(async () =>
        expect((await jobs()).map(({ state, tail, reason }) => `${state} ${reason ?? tail}`.trim())).toEqual(wanted),
      ),
  };
}

it("runs two of three one-GPU jobs on two free GPUs, and then the third, also across a crash", async () => {
  const { answer, startGated, stand, user, daemon, jobs } = await withGpus();
  answer({ cards: [card(0), card(1, { used: "40000" }), card(2)] });
  await Promise.all(["a", "b", "c"].map((name) => startGated(name, "1")));
  await stand("running 0", "running 2", "waiting for a free GPU");
  await daemon.kill("SIGKILL");
  await serveDaemon(user);
  await stand("running 0", "running 2", "waiting for a free GPU");
  user.write(`project/${(await jobs())[1].name}`, "");
  await stand("running 0", "done 2", "running 2");
});

it("does not start a small job before a waiting large one, and refuses one that could never start", async () => {
  const { answer, startGated, stand, daemon } = await withGpus();
  await expect(startGated("a", "1")).rejects.toThrow("has no GPU");
  answer({ cards: [card(0), card(1, { load: "80" }), card(2, { mig: "Enabled" })] });
  await expect(startGated("a", "3")).rejects.toThrow("needs 3 GPUs, but this machine has only 2");
  const { job } = await startGated("large", "2");
  await startGated("small", "1");
  await startGated("none");
  await stand("waiting for 2 GPUs; 1 free", "waiting behind large", "running");
  await daemon.call("job.kill", { jobId: job.jobId });
  await stand("killed", "running GPU-0abc", "running");
});

it("copes with an old driver, a GPU off the bus, no device, and a hang", async () => {
  const { answer, daemon, settings } = await withGpus();
  const list = (env = {}) => daemon.call("gpu.list", { settings: { env: { ...settings.env, ...env } } });
  answer({
    cards: [card(0, { mig: "0", load: "[Not Supported]", name: "GeForce GTX 1080 Ti" }), card(1, { mig: "1" })],
    before: `case $1 in *mig.*) echo 'Field "mig.mode.current" is not a valid field to query.'; exit 2; esac`,
  });
  expect((await list({ CUDA_VISIBLE_DEVICES: "0" })).gpus).toMatchObject([
    { model: "GTX 1080 Ti", isFree: true },
    { unusable: "not_visible", isFree: false },
  ]);
  answer({
    cards: ["Unable to determine the device handle for GPU0000:3B:00.0: Unknown Error", card(1)],
    exitCode: 15,
  });
  expect(await list()).toMatchObject({ gpus: [{ index: 1 }], problem: "nvidia-smi cannot read all of the GPUs" });
  answer({ before: "echo No devices were found; exit 6" });
  expect(await list()).toEqual({ gpus: [], partitions: [] });
  answer({ before: "exec sleep 600" });
  expect(await list()).toEqual({ gpus: [], partitions: [], problem: "nvidia-smi does not answer" });
});

it("kills all of a job's processes, even a detached one that ignores SIGTERM, and does not wake the agent", async () => {
  const { session, daemon, user, stand, jobs } = await withGpus();
  const command = `setsid sh -c 'trap "" TERM; echo $$ > worker; exec sleep 600' & sleep 600`;
  const { job } = await session.call("job.start", { command, wake: true });
  const worker = await pidIn(join(user.project, "worker"));
  onTestFinished(() => {
    isAlive(worker) && process.kill(worker, "SIGKILL");
  });
  await daemon.call("job.kill", { jobId: job.jobId });
  await eventually(async () => expect(await jobs()).toMatchObject([{ state: "killed", wakeUp: "no" }]));
  expect(isAlive(worker)).toBe(false);
  await session.call("job.start", { command: "kill -9 0" });
  await stand(expect.stringMatching(/^killed/), "lost the machine restarted, or all its processes were killed");
});

it("names what a crashed job left running, and kills that on request", async () => {
  const { session, daemon, user, stand } = await withGpus();
  const { job } = await session.call("job.start", { command: "sleep 600 & echo $! > worker; exit 1" });
  const worker = await pidIn(join(user.project, "worker"));
  await stand("failed it left processes running; use /kill sleep to stop them");
  expect((await daemon.call("job.kill", { jobId: job.jobId })).wasLive).toBe(true);
  await eventually(() => expect(isAlive(worker)).toBe(false));
});

it("saves a kill once the disk is writable again, so that no later daemon starts the job", async () => {
  const { answer, startGated, stand, daemon, user } = await withGpus();
  answer({ cards: [card(0, { load: "99" })] });
  const { job } = await startGated("a", "1");
  const record = join(dirname(job.log), "job.json");
  const obstacle = `${record}.${daemon.child.pid}.tmp`;
  fs.mkdirSync(obstacle);
  await daemon.call("job.kill", { jobId: job.jobId });
  expect(fs.readFileSync(record, "utf8")).toContain('"waiting"');
  fs.rmdirSync(obstacle);
  await eventually(() => expect(fs.readFileSync(record, "utf8")).toContain('"killed"'));
  await daemon.kill();
  await serveDaemon(user);
  await stand("killed");
});

it("refuses to send a file from outside the project, even through a symbolic link", async () => {
  const { session, stand, user } = await withGpus();
  user.write("project/sub/readme", "");
  fs.symlinkSync(user.write("secret", "key"), join(user.project, "sub/plot.png"));
  await session.call("session.set_mode", { mode: "code" });
  await session.call("job.start", { command: 'cd sub && "$FARHAND" send plot.png' });
  await stand(expect.stringMatching(/^failed .*secret is outside the project/));
});

it("reads only the end of a log of 20 GB", async () => {
  const { session, daemon, stand } = await withGpus();
  const { job } = await session.call("job.start", {
    command: "truncate -s 20G /dev/stdout; printf '\\n1/2\\r2/2\\nend'",
  });
  await stand("done 2/2\nend");
  expect((await daemon.call("job.log", { jobId: job.jobId })).bytes).toBeGreaterThan(20e9);
  expect(megabytesOf(daemon.child.pid, "VmHWM")).toBeLessThan(250);
});

it("stops a chain of wake-ups at its cap, until a person writes", async () => {
  const { session, daemon, user, jobs } = await withGpus({ maxWakeUps: 2 });
  user.write("project/again.sh", `echo 'MOCK_RUN "$FARHAND" run -- sh again.sh'`);
  const { events } = await daemon.stream("events.subscribe", {});
  const wakes = (...wanted: string[]) =>
    eventually(async () => expect((await jobs()).map(({ wakeUp }) => wakeUp)).toEqual(wanted));
  await session.turn('MOCK_RUN "$FARHAND" run -- sh again.sh');
  await wakes("yes", "yes", "held");
  expect(ofType(events, "turn_start").map(({ messageId }) => messageId !== undefined)).toEqual([true, false, false]);
  await session.turn((await daemon.call("job.report", { jobId: "again-3" })).prompt);
  await wakes("yes", "yes", "held", "yes", "yes", "held");
});

it("refuses a caller without the session's token, and a job's own attempt to start one in plan", async () => {
  const { session, stand, user } = await withGpus();
  await session.call("job.start", { command: 'FARHAND_SESSION=guess "$FARHAND" jobs' });
  await session.call("session.set_mode", { mode: "plan" });
  await session.call("job.start", { command: '"$FARHAND" run -- touch made' });
  await stand(
    "failed This command works only inside a Farhand session.",
    expect.stringMatching(/^failed Jobs cannot be started or stopped in plan mode/),
  );
  expect(fs.readdirSync(user.project)).toEqual([]);
});
