import fs from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { findWithLsof } from "../../packages/daemon/src/host/folder-processes.ts";
import type { Wire } from "../support/daemon.ts";
import { describeWith } from "../support/requirements.ts";
import { account, eventually, launch } from "../support/world.ts";
import { setUpUndo } from "./undo-setup.ts";

const pathsOf = (files: Wire[]) => files.map(({ path }) => path);
const waitFor = (file: string) => `until [ -e ${file} ]; do sleep 0.05; done`;
const appendForever = (file: string) => `while :; do echo step >> ${file}; sleep 0.1; done`;

async function hasGrown(file: string) {
  const { size } = fs.statSync(file);
  await eventually(() => expect(fs.statSync(file).size).toBeGreaterThan(size));
}

it("leaves a file that the turn's job keeps open, so that the job's later output is kept", async () => {
  const { user, repository, runs, undo } = await setUpUndo({ a: "0\n" });
  const job = user.write("job.sh", `exec > results.csv; echo early; ${waitFor("~/go")}; echo late; sleep 600`);
  await runs(`echo 1 > a; "$FARHAND" run --no-wake --name train -- sh ${job}; ${waitFor("results.csv")}`);
  const applied = await undo();
  user.write("go", "");
  expect(repository.read("a")).toBe("0\n");
  expect(applied.inUse).toEqual([{ path: "results.csv", writer: "the job train" }]);
  await eventually(() => expect(repository.read("results.csv")).toBe("early\nlate\n"));
});

it("leaves a file that any process of the account has open for writing, but not one that it only reads", async () => {
  const { user, runs, undo } = await setUpUndo({ read: "0\n", writé: "0\n" });
  await runs("echo 1 > read; echo 1 > writé");
  const script = `exec 3>> project/writé 4< project/read; echo ready; exec sleep 600`;
  const other = launch("sh", ["-c", script], { env: user.env, cwd: user.home });
  await eventually(() => expect(other.output.stdout).toContain("ready"));
  expect(await undo()).toMatchObject({
    files: [{ path: "read" }],
    inUse: [{ path: "writé", writer: expect.stringContaining(`the process ${other.child.pid}`) }],
  });
});

describeWith(["lsof"], "without /proc", () => {
  it("finds open files", async () => {
    const user = account();
    const other = launch("sh", ["-c", ": > read; exec 3>> writé 4< read; echo ready; exec sleep 600"], {
      env: user.env,
      cwd: user.project,
    });
    await eventually(() => expect(other.output.stdout).toContain("ready"));
    const writes = [Buffer.from("writé").toString("latin1")];
    expect(await findWithLsof(user.project)).toMatchObject([{ pid: other.child.pid, writes }]);
  });
});

it.each([
  ["a job", {}],
  ["a job, when it is included on purpose", { includeInUse: true }],
])("keeps a plan valid while a log grows under %s", async (_name, options) => {
  const { user, repository, session, runs } = await setUpUndo({ a: "0\n" });
  await session.call("job.start", { name: "train", command: `${waitFor("~/go")}; ${appendForever("train.log")}` });
  await runs(`echo 1 > a; touch ~/go; ${waitFor("train.log")}`);
  const { planId } = await session.call("undo.plan", options);
  await hasGrown(join(user.project, "train.log"));
  const { files } = await session.call("undo.apply", { planId, ...options });
  expect(pathsOf(files)).toEqual("includeInUse" in options ? ["a", "train.log"] : ["a"]);
  expect(repository.read("a")).toBe("0\n");
});

it("leaves a log that a program outside Farhand keeps reopening", async () => {
  const { user, session, runs, settled } = await setUpUndo({ a: "0\n" });
  launch("sh", ["-c", `${waitFor("go")}; ${appendForever("project/train.log")}`], { env: user.env, cwd: user.home });
  await runs(`echo 1 > a; touch ~/go; ${waitFor("train.log")}`);
  await settled();
  await hasGrown(join(user.project, "train.log"));
  const { planId } = await session.call("undo.plan", {});
  await hasGrown(join(user.project, "train.log"));
  expect(pathsOf((await session.call("undo.apply", { planId })).files)).toEqual(["a"]);
});

it("keeps a closed file from a job in a parent folder, but reverts the agent's edits", async () => {
  const { user, session, newSession, undo } = await setUpUndo({ a: "0\n" });
  const above = await newSession({ path: user.home });
  const command = `${waitFor("go")}; echo 1 > project/epoch-1.json; sleep 600`;
  await above.session.call("job.start", { name: "sweep", command });
  const script = user.write("script.sh", `echo 1 > a; touch ~/go; ${waitFor("epoch-1.json")}`);
  await session.turn(`MOCK_WRITE ${user.project}/new.py\nMOCK_RUN sh ${script}`);
  const { files, inUse, running } = await undo();
  expect(pathsOf(files)).toEqual(["a", "new.py"]);
  expect([inUse, running]).toEqual([[{ path: "epoch-1.json", writer: "the job sweep" }], ["the job sweep"]]);
});

it("leaves a tracked file that a job also wrote between turns", async () => {
  const { repository, user, session, runs, settled, undo } = await setUpUndo({ a: "0\n", "scores.csv": "" });
  const command = `${waitFor("~/one")}; echo 1 >> scores.csv; ${waitFor("~/two")}; echo 2 >> scores.csv; touch ~/done; sleep 600`;
  await session.call("job.start", { name: "score", command });
  await runs("echo 1 > a");
  await settled();
  user.write("one", "");
  await eventually(() => expect(repository.read("scores.csv")).toBe("1\n"));
  await runs(`echo 2 > a; touch ~/two; ${waitFor("~/done")}`);
  await undo();
  expect(["a", "scores.csv"].map(repository.read)).toEqual(["1\n", "1\n2\n"]);
});

it("keeps the output of a process that the agent started with nohup", async () => {
  const { runs, undo } = await setUpUndo({ a: "0\n" });
  const script = "sleep 0.1; echo 1 > epoch-1.json; exec sleep 600";
  await runs(`echo 1 > a; nohup sh -c '${script}' > /dev/null 2>&1 &\n${waitFor("epoch-1.json")}`);
  expect(await undo()).toMatchObject({ files: [{ path: "a" }], inUse: [{ path: "epoch-1.json" }] });
});

it("reverts a job's file once the job has ended", async () => {
  const { daemon, user, runs, undo } = await setUpUndo({ a: "0\n" });
  await runs(`echo 1 > a; "$FARHAND" run --no-wake --name train -- 'echo 1 > out; sleep 600'; ${waitFor("out")}`);
  await undo();
  expect(fs.existsSync(join(user.project, "out"))).toBe(true);
  await daemon.call("job.kill", { jobId: "train" });
  await eventually(async () => expect((await daemon.call("job.list")).jobs).toMatchObject([{ state: "killed" }]));
  await undo();
  expect(fs.existsSync(join(user.project, "out"))).toBe(false);
});

it("keeps a folder that a running job is about to write to", async () => {
  const { user, runs, undo } = await setUpUndo({ a: "0\n" });
  await runs(`mkdir out; echo 1 > out/config; sleep 0.1; "$FARHAND" run --no-wake -- sleep 600`);
  await undo();
  expect(fs.readdirSync(join(user.project, "out"))).toEqual([]);
});

it("leaves what another session is editing", async () => {
  const { repository, runs, settled, newSession, undo } = await setUpUndo({ a: "0\n", b: "0\n" });
  await runs("echo 1 > a; echo 1 > b");
  await settled();
  const other = await newSession();
  await other.session.send("MOCK_RUN echo theirs > b; tail -f /dev/null");
  await eventually(() => expect(repository.read("b")).toBe("theirs\n"));
  expect((await undo()).inUse).toEqual([{ path: "b", writer: "another session's agent" }]);
  expect(["a", "b"].map(repository.read)).toEqual(["0\n", "theirs\n"]);
});

it("does not attribute a later turn's edit of a tracked file to an idle job", async () => {
  const { repository, session, runs, undo } = await setUpUndo({ a: "0\n" });
  await session.call("job.start", { name: "idle", command: "sleep 600" });
  await runs("echo 1 > a");
  await undo();
  await runs("echo 2 > a");
  expect([(await undo(true)).inUse, repository.read("a")]).toEqual([[], "1\n"]);
});

it("names every job that may have written a file", async () => {
  const { session, runs } = await setUpUndo({ a: "0\n" });
  await session.call("job.start", { name: "idle", command: "sleep 600" });
  await session.call("job.start", {
    name: "train",
    command: `${waitFor("~/go")}; echo 1 > log; touch ~/done; sleep 600`,
  });
  await runs(`touch ~/go; ${waitFor("~/done")}`);
  expect((await session.call("undo.plan", {})).inUse).toEqual([
    { path: "log", writer: "the job idle or the job train" },
  ]);
});
