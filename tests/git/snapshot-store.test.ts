import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { serveDaemon } from "../support/daemon.ts";
import { filesIn, kilobytesIn, manyFiles } from "../support/repository.ts";
import { setUpUndo } from "./undo-setup.ts";

const PRUNE = "git reflog expire --expire=now --all; git gc --quiet --prune=now";
const MEGABYTE = 2 ** 20;

it.each([
  ["a small repository", 1],
  ["one whose files are copied from git's packs", 600],
])("brings back staged work after `git reset --hard` and `git gc`, in %s", async (_name, count) => {
  const { repository, runs, undo } = await setUpUndo(manyFiles(count), ({ write, git }) => {
    write("staged.py", "only here\n");
    git("add", "staged.py");
  });
  await runs(`git reset --hard; ${PRUNE}`);
  await undo();
  expect(repository.read("staged.py")).toBe("only here\n");
});

it("brings back committed files after the history is rewritten and pruned", async () => {
  const { user, runs, undo } = await setUpUndo(manyFiles(600), ({ git }) => git("gc", "--quiet"));
  const before = filesIn(user.project);
  await runs(`git rm -rq src; git commit --quiet --amend --allow-empty -m Empty; ${PRUNE}`);
  await undo();
  expect(filesIn(user.project)).toEqual(before);
});

it("keeps private modes and ignored names out of undo.json", async () => {
  const { user, session, stateFile, runs, undo } = await setUpUndo(
    { ".gitignore": "*.pyc\n", ...manyFiles(1000) },
    ({ write }, project) => {
      for (const [path, content] of Object.entries(manyFiles(1000, "pyc"))) write(path, content);
      execFileSync("chmod", ["-R", "o=", project]);
    },
  );
  const before = filesIn(user.project);
  await runs("rm src/package-0/*.py");
  await undo();
  expect(filesIn(user.project)).toEqual(before);
  expect(fs.statSync(stateFile("sessions", session.sessionId, "undo.json")).size).toBeLessThan(2000);
});

it("restores a mode that was set between turns, within the same second as the file's last change", async () => {
  const { user, repository, runs, settled, undo } = await setUpUndo({ a: "0\n", key: "0\n" });
  repository.write("key", "secret\n");
  // With an old time of modification, git does not look at the file again by itself.
  fs.utimesSync(join(user.project, "key"), 1e9, 1e9);
  await settled();
  fs.chmodSync(join(user.project, "key"), 0o600);
  await runs("rm key");
  await undo();
  expect(fs.statSync(join(user.project, "key")).mode & 0o777).toBe(0o600);
});

it("follows files as they become tracked, ignored and too large", async () => {
  const { repository, runs, settled, undo } = await setUpUndo({ ".gitignore": "*.log\n", grows: "0\n" });
  repository.write("forced.log", "tracked\n");
  repository.write("scratch", "untracked\n");
  await settled();
  repository.git("add", "--force", "forced.log");
  repository.write(".gitignore", "*.log\nscratch\n");
  repository.write("grows", Buffer.alloc(6 * MEGABYTE));
  await runs("rm forced.log scratch grows");
  expect(await undo()).toMatchObject({ files: [{ path: "forced.log" }], leftAlone: ["scratch", "grows"] });
});

it("makes no second copy for a further session, or for a worktree", async () => {
  const { daemon, user, settled, newSession } = await setUpUndo({ tracked: randomBytes(3 * MEGABYTE) }, ({ write }) =>
    write("untracked", randomBytes(3 * MEGABYTE)),
  );
  await settled();
  const before = kilobytesIn(user.farhandHome);
  const { folder } = await daemon.call("worktree.create", { path: user.project, name: "oak" });
  for (const path of [user.project, folder]) await (await newSession({ path })).settled();
  expect(kilobytesIn(user.farhandHome) - before).toBeLessThan(1000);
});

it("frees what only a destroyed session needed, and nothing that another needs", async () => {
  const { user, repository, runs, settled, newSession, undo } = await setUpUndo({ a: "0\n" });
  await runs("echo 1 > a");
  await settled();
  const other = await newSession();
  await other.runs("head -c 4000000 /dev/urandom > big");
  await other.runs("rm big");
  await other.settled();
  const before = kilobytesIn(user.farhandHome);
  await other.session.call("session.destroy");
  expect(before - kilobytesIn(user.farhandHome)).toBeGreaterThan(3500);
  await undo();
  expect(repository.read("a")).toBe("0\n");
});

it("removes a project's snapshots with its last session", async () => {
  const { session, stateFile, runs } = await setUpUndo({ a: "0\n" });
  await runs("echo 1 > a");
  expect(fs.readdirSync(stateFile("snapshots"))).toHaveLength(1);
  await session.call("session.destroy");
  expect(fs.readdirSync(stateFile("snapshots"))).toEqual([]);
});

it("keeps an overwritten edit while the turns around it are dropped and pruned", async () => {
  const { user, repository, runs, settled, undo } = await setUpUndo({ a: "0\n" });
  await runs("echo agent > a");
  await settled();
  repository.write("a", "by hand\n");
  await undo();
  await runs("head -c 4000000 /dev/urandom > b");
  await runs("echo small > b");
  const before = kilobytesIn(user.farhandHome);
  for (let turn = 0; turn < 32; turn++) await runs(`echo ${turn} > b`);
  await undo(true);
  expect(repository.read("a")).toBe("by hand\n");
  expect(kilobytesIn(user.farhandHome)).toBeLessThan(before - 2000);
});

it("takes a full snapshot again when its index is damaged", async () => {
  const { repository, stateFile, runs, settled, undo } = await setUpUndo({ a: "0\n" });
  await settled();
  const names = fs.readdirSync(stateFile("snapshots"), { recursive: true, encoding: "utf8" });
  fs.writeFileSync(stateFile("snapshots", names.find((name) => name.endsWith("/index")) ?? ""), "damaged");
  await runs("echo 1 > a");
  await undo();
  expect(repository.read("a")).toBe("0\n");
});

it("undoes and redoes from a history of format 1, which then no longer borrows from the user's git", async () => {
  const { daemon, user, repository, session, stateFile, settled } = await setUpUndo({ a: "committed\n", b: "0\n" });
  await settled();
  const folder = stateFile("sessions", session.sessionId);
  const store = stateFile("snapshots");
  await daemon.kill();
  fs.rmSync(store, { recursive: true, force: true });

  // The layout of release 0.1.0: a bare repository in the session's folder, with the user's as its alternate.
  const old = join(folder, "snapshots");
  repository.git("init", "--bare", old);
  fs.writeFileSync(join(old, "objects/info/alternates"), `${user.project}/.git/objects\n`);
  const snapshot = (modes: [string, number][] = []) => {
    const git = (...args: string[]) => repository.git("--git-dir", old, "--work-tree", user.project, ...args);
    git("add", "--all");
    return { at: Date.now(), tree: git("write-tree"), head: repository.git("rev-parse", "HEAD"), unseen: [], modes };
  };
  repository.write("key", "secret\n");
  const before = snapshot([["key", 0o100600]]);
  fs.rmSync(join(user.project, "key"));
  repository.write("a", "edited\n");
  const after = snapshot();
  repository.write("b", "undone\n");
  const beforeUndo = snapshot();
  repository.write("b", "0\n");
  const done = [
    { prompt: "pruned", wasLate: false, before: { ...before, tree: "1".repeat(40) }, after: before },
    { prompt: "first", wasLate: false, before, after },
  ];
  const undone = [{ prompt: "second", wasLate: false, before: beforeUndo, after }];
  fs.writeFileSync(join(folder, "undo.json"), JSON.stringify({ format: 1, done, undone }));

  const upgraded = (await serveDaemon(user)).sessionOf(session.sessionId);
  const apply = async (redo: boolean) =>
    upgraded.call("undo.apply", { redo, planId: (await upgraded.call("undo.plan", { redo })).planId });
  await apply(true);
  expect([repository.read("b"), fs.existsSync(old)]).toEqual(["undone\n", false]);
  execFileSync("sh", ["-ec", `git commit -qa --amend -m Other; ${PRUNE}`], { cwd: user.project, env: user.env });
  await apply(false);
  await apply(false);
  expect(["a", "b", "key"].map(repository.read)).toEqual(["committed\n", "0\n", "secret\n"]);
  expect(fs.statSync(join(user.project, "key")).mode & 0o777).toBe(0o600);
});

it("reverts an edit of a file that has a merge conflict", async () => {
  const { repository, runs, undo } = await setUpUndo({ a: "0\n", b: "0\n" }, ({ git, write, commit }) => {
    write("a", "stashed\n");
    git("stash");
    write("a", "committed\n");
    commit("Conflict");
    expect(() => git("stash", "pop")).toThrow();
  });
  const conflict = repository.read("a");
  await runs("echo resolved > a; git add a");
  expect((await undo()).files).toMatchObject([{ path: "a", change: "changed" }]);
  expect(repository.read("a")).toBe(conflict);
});
