import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { serveDaemon } from "../support/daemon.ts";
import { filesIn, repositoryOf } from "../support/repository.ts";
import { account } from "../support/world.ts";

async function setUp() {
  const user = account();
  const repository = repositoryOf(user, { a: "1\n", b: "1\n", "src/c": "1\n", ".gitignore": "*.log\n" });
  const daemon = await serveDaemon(user);
  const path = user.project;
  const { worktree } = await daemon.call("worktree.create", { path, name: "oak" });
  const merge = (more = {}) => daemon.attempt("worktree.merge", { path, name: "oak", message: "--do $(it)", ...more });
  const everything = () => [
    filesIn(path),
    filesIn(worktree.path),
    repository.git("for-each-ref"),
    repository.git("status", "-s"),
    repository.git("worktree", "list"),
  ];
  return { user, repository, daemon, path, tree: worktree.path, merge, everything };
}

it("shows edits, renames, new and binary files, and writes nothing into the repository for it", async () => {
  const { repository, daemon, path } = await setUp();
  repository.write("a", "2\n");
  repository.write("new é.bin", Buffer.from([0, 1]));
  repository.write("run.log", "ignored\n");
  repository.write("model.ckpt", Buffer.alloc(6 * 2 ** 20));
  repository.git("mv", "src/c", "src/d");
  const before = repository.bookkeeping();
  const { files, patch, leftOut } = await daemon.call("git.diff", { path });
  expect(files).toEqual([
    { path: "a", change: "changed", added: 1, removed: 1 },
    { path: "new é.bin", change: "added" },
    { path: "src/d", from: "src/c", change: "changed", added: 0, removed: 0 },
  ]);
  expect([patch.includes("-1\n+2\n"), leftOut, repository.bookkeeping()]).toEqual([true, ["model.ckpt"], before]);
  expect((await daemon.call("git.diff", { path: join(path, "src") })).files).toMatchObject([{ path: "d" }]);
});

it("sees a change that keeps a file's size and modification second", async () => {
  const { repository, daemon, path } = await setUp();
  const backdate = (file: string) => fs.utimesSync(join(path, file), 1e9, 1e9);
  repository.git("config", "core.trustctime", "false");
  backdate("a");
  repository.git("add", "a");
  repository.write("a", "2\n");
  for (const file of ["a", ".git/index"]) backdate(file);
  expect((await daemon.call("git.diff", { path })).files).toMatchObject([{ path: "a" }]);
});

it("merges into a base with new commits, and keeps the user's staged changes", async () => {
  const { repository, tree, merge } = await setUp();
  repository.write("a", "theirs\n", tree);
  repository.write("b", "committed\n");
  repository.commit("Move on");
  repository.write("src/c", "staged\n");
  repository.git("add", "src/c");
  expect((await merge()).result.commit).toBe(repository.git("rev-parse", "--short", "main"));
  expect([repository.read("a"), repository.read("b"), repository.git("status", "-s")]).toEqual([
    "theirs\n",
    "committed\n",
    "M  src/c",
  ]);
  expect(repository.git("log", "-1", "--format=%an %s", "main^2")).toBe("Ada --do $(it)");
  expect((await merge()).result).toEqual({ leftOut: [] });
});

it.each([
  ["a conflict", /conflict in a\. Nothing has changed/, true],
  ["uncommitted work in the way", /overwrite uncommitted changes in .*: a\./, false],
])("leaves everything as it was after %s", async (_name, message, isCommitted) => {
  const { repository, tree, merge, everything } = await setUp();
  repository.write("a", "theirs\n", tree);
  repository.write("new", "theirs\n", tree);
  repository.write("a", "mine\n");
  if (isCommitted) repository.commit("Mine");
  const before = everything();
  expect((await merge()).error.message).toMatch(message);
  expect(everything()).toEqual(before);
});

it("merges into a branch that is no longer checked out, and only the files that were shown", async () => {
  const { repository, daemon, tree, merge } = await setUp();
  repository.git("checkout", "-b", "other");
  repository.write("a", "reviewed\n", tree);
  const shown = await daemon.call("git.diff", { path: tree });
  repository.write("a", "slipped in\n", tree);
  expect((await merge({ tree: shown.tree })).error.data.reason).toBe("files_changed");
  repository.write("a", "reviewed\n", tree);
  await merge({ tree: shown.tree });
  expect([repository.git("show", "main:a"), repository.read("a")]).toEqual(["reviewed", "1\n"]);
});

it("removes only Farhand's worktrees, and only if unchanged since they were listed", async () => {
  const { user, repository, daemon, path, tree } = await setUp();
  repository.git("worktree", "add", join(user.home, "by-hand"));
  const listed = async () => (await daemon.call("worktree.list", { path })).worktrees;
  const [{ stateId }] = await listed();
  repository.write("late", "work\n", tree);
  repository.write("run.log", "results\n", tree);
  expect((await daemon.attempt("worktree.remove", { path, name: "oak", stateId })).error.data.reason).toBe(
    "files_changed",
  );
  const now = await listed();
  expect(now).toMatchObject([{ name: "oak", uncommitted: ["late"], ignored: ["run.log"] }]);
  await daemon.call("worktree.remove", { path, name: "oak", stateId: now[0].stateId });
  expect([fs.existsSync(tree), repository.git("branch", "--format=%(refname:short)")]).toEqual([
    false,
    "by-hand\nmain",
  ]);
});

it("knows all that a removal would lose, after a move, in a submodule, and where a folder became a file", async () => {
  const { user, repository, daemon, path, tree } = await setUp();
  const moved = join(user.home, "moved");
  repository.git("worktree", "move", tree, moved);
  const inTree = (...args: string[]) => repository.gitIn(moved, "-c", "user.name=A", "-c", "user.email=a@b", ...args);
  inTree("-c", "protocol.file.allow=always", "submodule", "add", path, "lib");
  inTree("-C", "lib", "commit", "--allow-empty", "-m", "Only here");
  fs.rmSync(join(moved, "src"), { recursive: true });
  repository.write("src", "a file now\n", moved);
  const [listed] = (await daemon.call("worktree.list", { path })).worktrees;
  expect(listed).toMatchObject({ path: moved, unmerged: 1, uncommitted: expect.arrayContaining(["src/c"]) });
  await daemon.call("worktree.create", { path: moved, name: "acorn" });
  const { error } = await daemon.attempt("worktree.remove", { path, name: "oak", stateId: listed.stateId });
  expect(error.message).toContain("acorn was created from oak");
});

it("leaves out a dataset but not the code beside it, whatever git is set to do on a merge", async () => {
  const { repository, tree, merge } = await setUp();
  for (let index = 0; index <= 5000; index++) repository.write(`src/out/${index}`, "", tree);
  repository.write("src/new.py", "code\n", tree);
  repository.git("config", "branch.main.mergeOptions", "--squash");
  expect((await merge()).result.leftOut).toEqual(["src/out/"]);
  expect(repository.git("show", "main:src/new.py")).toBe("code");
});

it("leaves nothing behind when a hook fails, and finds a worktree whose folder is gone", async () => {
  const { user, repository, daemon, path, tree } = await setUp();
  user.write("project/.git/hooks/post-checkout", "#!/bin/sh\necho no git-lfs >&2; exit 2");
  expect((await daemon.attempt("worktree.create", { path, name: "elm" })).error.message).toContain("no git-lfs");
  expect(repository.git("branch", "--list", "*elm")).toBe("");
  fs.rmSync(tree, { recursive: true });
  expect((await daemon.call("worktree.list", { path: tree })).worktrees).toMatchObject([
    { name: "oak", isMissing: true },
  ]);
});

it.each([
  "#!/bin/sh\necho ran; exit 7\n",
  "#!/usr/bin/env bash\r\necho ran\r\nexit 7\r\n",
  "\ufeffecho ran\r\nexit 7\r\n",
])("runs the check %j, which is not executable", async (text) => {
  const { repository, daemon, path } = await setUp();
  repository.write(".farhand/check", text);
  const { command } = await daemon.call("project.find_check", { path });
  expect(spawnSync("sh", ["-c", command], { cwd: path, encoding: "utf8" })).toMatchObject({
    status: 7,
    stdout: "ran\n",
    stderr: "",
  });
});
