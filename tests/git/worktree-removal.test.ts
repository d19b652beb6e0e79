import fs from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { daemonWithClaude, type Wire } from "../support/daemon.ts";
import { repositoryOf } from "../support/repository.ts";
import { eventually, launch } from "../support/world.ts";

async function setUp() {
  const { daemon, user } = await daemonWithClaude();
  const repository = repositoryOf(user, { a: "1\n", b: "1\n", "src/c": "1\n", ".gitignore": "*.log\nout/\n" });
  const path = user.project;
  const tree: string = (await daemon.call("worktree.create", { path, name: "oak" })).worktree.path;
  const inspect = async (): Promise<Wire> =>
    (await daemon.call("worktree.list", { path, inspect: "oak" })).worktrees[0];
  const remove = async () =>
    daemon.attempt("worktree.remove", { path, name: "oak", stateId: (await inspect()).stateId });
  const inTree = (...args: string[]) => repository.gitIn(tree, ...args);
  return { daemon, user, repository, tree, inspect, remove, inTree };
}

it("is refused while a job of a destroyed session runs there, and works once that has ended", async () => {
  const { daemon, tree, remove } = await setUp();
  const session = await daemon.create({ path: join(tree, "src") });
  await session.call("job.start", { name: "train", command: "sleep 600" });
  await session.call("session.destroy");
  expect((await remove()).error?.message).toContain("the job train");
  expect(fs.existsSync(tree)).toBe(true);
  await daemon.call("job.kill", { jobId: "train" });
  await eventually(async () => expect((await remove()).result).toEqual({ ok: true }));
});

it("is refused while a session is in a turn there", async () => {
  const { daemon, tree, remove } = await setUp();
  const session = await daemon.create({ path: tree, mode: "auto" });
  await (await session.send("MOCK_RUN tail -f /dev/null")).sees("tool_use");
  expect((await remove()).error?.data.reason).toBe("session_busy");
});

it("is refused while another program writes there", async () => {
  const { user, tree, remove } = await setUp();
  const other = launch("sh", ["-c", `exec sleep 600 3> ${tree}/run.log`], { env: user.env });
  await eventually(() => fs.statSync(join(tree, "run.log")));
  expect((await remove()).error?.message).toContain(`the process ${other.child.pid}`);
});

it("is not held up by a job in the main checkout, or by an idle session", async () => {
  const { daemon, tree, remove } = await setUp();
  await (await daemon.create()).call("job.start", { command: "sleep 600" });
  await (await daemon.create({ path: tree })).turn("MOCK_SAY done");
  expect((await remove()).result).toEqual({ ok: true });
});

it("lists the losses largest first, with the size of all that is in a folder", async () => {
  const { repository, tree, inspect } = await setUp();
  repository.write("a", "x".repeat(20), tree);
  repository.write("a.log", "x".repeat(10), tree);
  for (const name of ["out/1", "out/deep/2"]) repository.write(name, "x".repeat(15), tree);
  expect((await inspect()).losses).toEqual([
    { path: "out/", kind: "ignored", bytes: 30 },
    { path: "a", kind: "uncommitted", bytes: 20 },
    { path: "a.log", kind: "ignored", bytes: 10 },
  ]);
});

it("lists Farhand's own skills only once they have been changed or added to", async () => {
  const { daemon, repository, tree, inspect } = await setUp();
  const skills = ["same", "edited", "extended"].map((skill) => ({
    skill,
    path: "SKILL.md",
    base64: btoa("shared\n"),
    executable: false,
  }));
  await daemon.create({ path: tree, skills });
  expect(fs.readdirSync(join(tree, ".claude/skills"))).toHaveLength(3);
  expect((await inspect()).ignored).toEqual([]);
  repository.write(".claude/skills/edited/SKILL.md", "my own\n", tree);
  repository.write(".claude/skills/extended/notes.md", "mine\n", tree);
  expect((await inspect()).ignored).toEqual([".claude/skills/edited/", ".claude/skills/extended/"]);
});

it("lists edits that assume-unchanged and skip-worktree hide, and keeps those flags", async () => {
  const { repository, tree, inspect, inTree } = await setUp();
  inTree("update-index", "--assume-unchanged", "a", "src/c");
  inTree("update-index", "--skip-worktree", "b");
  for (const name of ["a", "b"]) repository.write(name, "local settings\n", tree);
  expect((await inspect()).uncommitted).toEqual(["a", "b"]);
  expect(inTree("status", "--short")).toBe("");
});

it("lists an edit that a faulty file system monitor hides", async () => {
  const { user, repository, tree, inspect, inTree } = await setUp();
  repository.git("config", "core.fsmonitor", user.write("monitor", "#!/bin/sh\nprintf 'token\\0'"));
  inTree("update-index", "--fsmonitor");
  inTree("update-index", "--fsmonitor-valid", "a");
  repository.write("a", "edited\n", tree);
  expect(inTree("status", "--short")).toBe("");
  expect((await inspect()).uncommitted).toEqual(["a"]);
});

it("lists what is in a submodule, whatever the settings hide", async () => {
  const { user, repository, tree, inspect, inTree } = await setUp();
  inTree("-c", "protocol.file.allow=always", "submodule", "add", user.project, "lib");
  inTree("commit", "-m", "Add lib");
  user.write(".gitconfig", "[status]\nshowUntrackedFiles = no\n[diff]\nignoreSubmodules = all\n");
  user.write(".config/git/ignore", "*.npy\n");
  repository.git("config", "submodule.lib.ignore", "all");
  for (const name of ["lib/a", "lib/new", "lib/rows.npy", "notes"]) repository.write(name, "work\n", tree);
  expect(await inspect()).toMatchObject({ uncommitted: ["notes", "lib/a", "lib/new"], ignored: ["lib/rows.npy"] });
});

it("lists files in the folder of a submodule that is not set up", async () => {
  const { repository, tree, inspect, inTree } = await setUp();
  inTree("update-index", "--add", "--cacheinfo", `160000,${repository.git("rev-parse", "HEAD")},lib`);
  inTree("commit", "-m", "Add lib");
  repository.write("lib/notes", "work\n", tree);
  expect((await inspect()).uncommitted).toEqual(["lib/"]);
});

it("lists both names of a renamed file with a git that cannot turn off rename detection, as 2.17", async () => {
  const { user, inspect, inTree } = await setUp();
  const script = `#!/bin/sh
case " $* " in *" status "*"--no-renames"*) echo "error: unknown option" >&2; exit 129; esac
for word; do shift; [ "$word" = status.renames=false ] && word=status.renames=true; set -- "$@" "$word"; done
exec /usr/bin/git "$@"`;
  inTree("mv", "src/c", "moved");
  user.write("bin/git", script);
  expect((await inspect()).uncommitted).toEqual(["moved", "src/c"]);
});
