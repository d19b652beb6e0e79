import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { daemonsIn } from "../support/account.ts";
import { serveDaemon } from "../support/daemon.ts";
import { ROOT } from "../support/places.ts";
import { cpuMicrosecondsOf, megabytesOf } from "../support/processes.ts";
import { kilobytesIn, manyFiles, type Repository, repositoryOf } from "../support/repository.ts";
import { account, eventually } from "../support/world.ts";
import { median, report, spread, timed } from "./figures.ts";

const TURNS = 20;
const SETTINGS = {
  agents: { claude: { command: process.execPath, args: [join(ROOT, "tests/support/numbering-agent.mjs")] } },
};

/** A packed repository, as after a clone, and the compiled daemon with an agent that costs next to nothing. */
async function setUp(fileCount: number, prepare: (repository: Repository, project: string) => void = () => {}) {
  const user = account();
  // On a busy disk, removing this many files takes longer than the account's own clean-up may.
  onTestFinished(() => fs.rmSync(user.project, { recursive: true }), 300_000);
  user.write(".gitconfig", "[gc]\nauto = 0\n");
  const repository = repositoryOf(user, { ".gitignore": "*.pyc\n", ...manyFiles(fileCount) });
  repository.git("repack", "-adq", "--window=0");
  prepare(repository, user.project);
  repository.git("update-index", "--refresh");
  const daemon = await serveDaemon(user);
  const { pid } = daemon.child;

  async function startSession() {
    const session = await daemon.create({ mode: "code", settings: SETTINGS });
    const file = join(daemonsIn(user.farhandHome)[0].folder, "sessions", session.sessionId, "undo.json");
    const openTurn = () => (fs.existsSync(file) ? fs.readFileSync(file, "latin1").includes('"open":') : false);
    /** The edit is made while the agent waits for an approval, so that it falls between the two snapshots. */
    async function turn(nth: number) {
      const stream = await session.send(`p${nth} asks=1`);
      const request = await stream.sees("request");
      await eventually(() => expect(openTurn()).toBe(true), 200_000);
      repository.write("src/package-0/module-0.py", `value = "turn ${nth}"\n`);
      await session.answer(request, "allow");
      await stream.done;
      await eventually(() => expect(openTurn()).toBe(false), 200_000);
    }
    return { turn, file };
  }
  return { user, pid, startSession };
}

/** Of the daemon and of the children that it has waited for, which are its git commands. */
function cpuMillisecondsOf(pid: number | undefined) {
  const fields = fs
    .readFileSync(`/proc/${pid}/stat`, "utf8")
    .replace(/^.*\) /, "")
    .split(" ");
  return cpuMicrosecondsOf(pid) / 1000 + (Number(fields[13]) + Number(fields[14])) * 10;
}

it("30,000 private files, as many ignored ones, and 144 MB that git does not track", async () => {
  const { user, pid, startSession } = await setUp(30_000, ({ write }, project) => {
    for (const [path, content] of Object.entries(manyFiles(30_000, "pyc"))) write(path, content);
    for (let index = 0; index < 36; index++) write(`samples/${index}.bin`, randomBytes(4e6));
    execFileSync("chmod", ["-R", "g-w,o=", project]);
  });
  const { turn, file } = await startSession();
  for (let nth = 0; nth < TURNS; nth++) await turn(nth);
  const peak = Math.round(megabytesOf(pid, "VmHWM"));
  report(`Daemon's peak memory over ${TURNS} turns, 30,000 files`, `${peak} MB`, "", "under 150 MB", peak < 150);
  const stateKilobytes = Math.round(fs.statSync(file).size / 1000);
  report("`undo.json` after those turns", `${stateKilobytes} kB`, "", "under 100 kB", stateKilobytes < 100);

  const before = kilobytesIn(user.farhandHome);
  await (await startSession()).turn(TURNS);
  const added = kilobytesIn(user.farhandHome) - before;
  report("Disk for a second session, against the first", `${added} KiB`, `${before} KiB`, "under 1 MiB", added < 1024);
});

it("100,000 files", async () => {
  const { user, pid, startSession } = await setUp(100_000);
  const { turn } = await startSession();
  const firstMs = await timed(() => turn(0));
  const first = `${(firstMs / 1000).toFixed(1)} s, ${Math.round(kilobytesIn(user.farhandHome) / 1024)} MiB`;
  report("First turn with its first snapshot, 100,000 files", first, "", "none", true);
  const samples: number[] = [];
  for (let nth = 1; nth <= 7; nth++) {
    const start = cpuMillisecondsOf(pid);
    await turn(nth);
    samples.push(cpuMillisecondsOf(pid) - start);
  }
  report(
    "CPU of the daemon and its git for a turn, 100,000 files",
    spread(samples),
    "",
    "under 2 s",
    median(samples) < 2000,
  );
});
