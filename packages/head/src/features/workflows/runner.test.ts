import { expect, it, onTestFinished } from "vitest";
import { addSession } from "../../../../../tests/store/stores.ts";
import { ADA, CHAT, createServices } from "../../../../../tests/support/services.ts";
import { eventually } from "../../../../../tests/support/world.ts";
import { UserError } from "../../lib/errors.ts";
import { Refusal } from "../../machines/daemon-client.ts";
import { Jobs } from "../jobs/repository.ts";
import { parseWorkflow } from "./parse.ts";
import { Runs } from "./repository.ts";
import { WorkflowRunner } from "./runner.ts";

const PROMPT = "steps:\n- prompt: Build it";
const CHECK = "steps:\n- check: make test";

/** Records the calls that succeed. While `failure` is set, every call throws it. */
function standInMachine() {
  const answers = {
    "session.list": () => ({ sessions: [] }),
    "job.start": ({ jobId, sessionId }) => ({ job: { jobId, sessionId, state: "running" } }),
    "job.log": () => ({ tail: "" }),
    "git.diff": () => ({ files: [], leftOut: [], ignored: [], patch: "", tree: "t" }),
  };
  const calls = [];
  const machine = {
    name: "m",
    settings: {},
    failure: undefined,
    callsOf: (wanted: string) => calls.filter(({ method }) => method === wanted).map(({ params }) => params),
    connect: async () => ({ host: "h" }),
    async call(method, params) {
      if (machine.failure) throw machine.failure;
      calls.push({ method, params });
      return answers[method]?.(params) ?? {};
    },
  };
  return machine;
}

async function setUp({ maxRunning = 2 } = {}) {
  const machine = standInMachine();
  const services = await createServices({
    fleet: { byName: () => machine },
    config: { workflows: { max_running: maxRunning }, skills: { sync_on_start: true } },
    runtime: { libraryFolders: ["skills"] },
  });
  const { store } = services;
  const runs = store.get(Runs);
  // The store lets a lease begin only once, but these tests start several runners on one store.
  store.leases.acquire = async (_name, { begin }) => begin();
  return {
    store,
    machine,
    runs,
    async startRunner() {
      const runner = new WorkflowRunner(services);
      onTestFinished(() => runner.stop());
      await runner.start();
      return runner;
    },
    async addRun(id: string, yaml: string) {
      await addSession(store, id);
      const { workflow } = parseWorkflow(yaml);
      const worktree = { path: "/p", origin: "/o", base: "main" };
      await runs.add(
        { id, name: id, task: "Add", workflow, machine: "m", worktree, mode: "auto", roleAgents: {}, by: ADA },
        CHAT,
      );
    },
    turnOf: (runId: string) =>
      eventually(async () => {
        const [step] = await runs.steps(runId);
        const [turn] = await store.turns.ofSession(step.id);
        expect(turn).toBeDefined();
        return turn;
      }),
    jobOf: (runId: string) =>
      eventually(async () => {
        const [job] = await store.get(Jobs).unfinished(runId);
        expect(job).toBeDefined();
        return job;
      }),
    async finishJob(job) {
      const session = await store.sessions.byId(job.sessionId);
      await store.transaction((records) => records.get(Jobs).upsert(session, { ...job, state: "done", exitCode: 0 }));
    },
    reaches: (id: string, expected: object) =>
      eventually(async () => expect(await runs.byId(id)).toMatchObject(expected)),
  };
}

it("starts each step once across restarts", async () => {
  const { store, machine, runs, startRunner, addRun, turnOf, jobOf, finishJob, reaches } = await setUp();
  await addRun("r", `${PROMPT}\n- check: make test`);
  const first = await startRunner();
  const turn = await turnOf("r");
  await first.stop();

  const second = await startRunner();
  await store.transaction(({ turns }) => turns.addEvents(turn, [{ type: "result" }]));
  const job = await jobOf("r");
  await second.stop();

  await startRunner();
  await finishJob(job);
  await reaches("r", { state: "ended", outcome: "passed" });
  expect((await runs.steps("r")).map(({ key }) => key)).toEqual(["agent.1", "check.1"]);
  expect(await store.turns.ofSession(turn.session_id)).toHaveLength(1);
  expect(machine.callsOf("session.create")).toHaveLength(1);
  expect(machine.callsOf("job.start")).toHaveLength(1);
});

it("waits for a machine that cannot be reached", async () => {
  const { machine, runs, startRunner, addRun, jobOf, reaches } = await setUp();
  machine.failure = new UserError("unreachable", { message: "m cannot be reached." });
  await addRun("r", CHECK);
  await startRunner();
  await reaches("r", { state: "running", problem: "m cannot be reached." });

  machine.failure = undefined;
  await jobOf("r");
  await eventually(async () => expect((await runs.byId("r")).problem).toBeUndefined());
  expect(await runs.steps("r")).toMatchObject([{ key: "check.1", state: "open" }]);
});

it("pauses at a step that the machine refuses", async () => {
  const { machine, runs, startRunner, addRun, reaches } = await setUp();
  machine.failure = new Refusal("path_not_found", { message: "The folder is missing." });
  await addRun("r", CHECK);
  await startRunner();
  await reaches("r", { state: "waiting" });
  expect(await runs.steps("r")).toMatchObject([{ state: "broken", error: { message: "The folder is missing." } }]);
});

it("queues a run past the limit until another ends", async () => {
  const { runs, startRunner, addRun, jobOf, finishJob, reaches } = await setUp({ maxRunning: 1 });
  await addRun("first", CHECK);
  await addRun("second", CHECK);
  await startRunner();
  const job = await jobOf("first");
  expect((await runs.byId("second")).state).toBe("queued");
  expect(await runs.steps("second")).toEqual([]);

  await finishJob(job);
  await reaches("second", { state: "running" });
});

it("does not count a run at a gate against the limit", async () => {
  const { startRunner, addRun, reaches } = await setUp({ maxRunning: 1 });
  await addRun("first", "steps:\n- gate: Go?\n- check: make test");
  await startRunner();
  await reaches("first", { state: "waiting" });
  await addRun("second", CHECK);
  await reaches("second", { state: "running" });
});

it("creates a step's session with the shared skills", async () => {
  const { machine, startRunner, addRun, turnOf } = await setUp();
  await addRun("r", PROMPT);
  await startRunner();
  await turnOf("r");
  const [{ skills }] = machine.callsOf("session.create");
  expect(skills).toContainEqual(expect.objectContaining({ path: "SKILL.md" }));
});

it("does not list a step's session", async () => {
  const { store, startRunner, addRun, turnOf } = await setUp();
  await addRun("r", PROMPT);
  await startRunner();
  const turn = await turnOf("r");
  expect(await store.sessions.byId(turn.session_id)).toMatchObject({ kind: "managed", destroyed: 0 });
  expect((await store.sessions.all()).map(({ id }) => id)).toEqual(["r"]);
});
