import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, it } from "vitest";
import { filesIn } from "../support/repository.ts";
import { setUpUndo } from "./undo-setup.ts";

it("restores edits, deletions and new files byte for byte, leaves git's own state alone, and can be redone", async () => {
  const { user, model, repository, session, runs, undo } = await setUpUndo({
    ".gitattributes": "*.txt text=auto eol=lf\n*.up filter=shout\n",
    "windows.txt": "one\r\ntwo\r\n",
    "filtered.up": "quiet\n",
    "image.bin": Buffer.from([0, 255, 13, 10, 200]),
    "staged.py": "committed\n",
    "deep/er/gone.py": "gone\n",
    "becomes-folder": "file\n",
    "run.sh": "true\n",
  });
  repository.git("config", "filter.shout.clean", "tr a-z A-Z");
  repository.write("run.sh", "stashed\n");
  repository.git("stash");
  repository.write("staged.py", "staged\n");
  repository.git("add", "staged.py");
  repository.write("staged.py", "staged, and then edited\n");
  const oddities = String.raw`echo key > secret; chmod 600 secret; chmod 755 run.sh; ln -s run.sh link
    echo latin > "$(printf 'caf\351')"; echo odd > "$(printf -- '-a *\n"b')"`;
  execFileSync("sh", ["-c", oddities], { cwd: user.project });
  const before = [filesIn(user.project), repository.bookkeeping()];

  await runs(`for file in windows.txt filtered.up image.bin staged.py; do echo more >> $file; done
    rm -r deep secret link becomes-folder caf* ./-a*; chmod 644 run.sh
    mkdir -p new/folder becomes-folder; echo new > new/folder/名前.py; echo in > becomes-folder/inner; ln -s image.bin link`);
  const after = [filesIn(user.project), repository.bookkeeping()];
  expect(after[0]).not.toEqual(before[0]);

  await undo();
  expect([filesIn(user.project), repository.bookkeeping()]).toEqual(before);
  expect(repository.git("show", ":staged.py")).toBe("staged");
  await undo(true);
  expect([filesIn(user.project), repository.bookkeeping()]).toEqual(after);
  await undo();
  await session.turn("MOCK_SAY and now?");
  expect(model.lastRequest()).toMatch(/has undone the file changes of one of your turns, in: .*windows\.txt/);
});

it("never copies, removes or writes over a large or ignored file", async () => {
  const { user, repository, runs, undo } = await setUpUndo({ ".gitignore": "data/\n", "train.py": "1\n" });
  repository.write("data/rows.csv", "a,b\n");
  repository.write("old.ckpt", Buffer.alloc(6 * 2 ** 20, 1));
  await runs(
    "echo 2 > train.py; head -c 6000000 /dev/urandom > new.ckpt; echo c >> data/rows.csv; : > .gitignore; echo small > old.ckpt",
  );
  expect((await undo()).leftAlone).toEqual(["data/rows.csv", "old.ckpt"]);
  expect(["train.py", ".gitignore", "data/rows.csv", "old.ckpt"].map(repository.read)).toEqual([
    "1\n",
    "data/\n",
    "a,b\nc\n",
    "small\n",
  ]);
  expect(fs.statSync(join(user.project, "new.ckpt")).size).toBe(6_000_000);
  expect(Number.parseInt(execFileSync("du", ["-sk", user.farhandHome], { encoding: "utf8" }), 10)).toBeLessThan(2000);
});

it("undoes turn by turn, skips turns that changed nothing, and keeps the user's own edits", async () => {
  const { daemon, repository, session, runs, undo } = await setUpUndo({ a: "0\n", b: "0\n", mine: "0\n" });
  await runs("echo 1 > a");
  await runs("echo 1 > b");
  await session.turn("MOCK_SAY nothing to do");
  // This call returns once the turn's last snapshot is complete.
  await session.call("undo.plan", {});
  repository.write("mine", "1\n");
  const { planId, files } = await session.call("undo.plan", {});
  expect(files).toMatchObject([{ path: "b", touchedSince: false }]);
  repository.write("b", "by hand\n");
  const { sessionId } = session;
  expect((await daemon.attempt("undo.apply", { sessionId, planId })).error.message).toMatch(/changed/);
  expect((await undo()).files).toMatchObject([{ path: "b", touchedSince: true }]);
  await undo();
  expect(["a", "b", "mine"].map(repository.read)).toEqual(["0\n", "0\n", "1\n"]);
  expect((await daemon.attempt("undo.plan", { sessionId })).error.data.reason).toBe("nothing_to_undo");
  await undo(true);
  await undo(true);
  expect(["a", "b"].map(repository.read)).toEqual(["1\n", "by hand\n"]);
});

it("streams text during a slow snapshot, but delays the agent's first change until the snapshot is complete", async () => {
  const { user, repository, session, undo } = await setUpUndo({ a: "0\n" });
  const monitor = user.write("slow.sh", `#!/bin/sh\nwhile [ ! -e ${user.home}/go ]; do sleep 0.05; done\nexit 1\n`);
  // Only the daemon's git is slow: Claude Code runs its own.
  user.write(
    "bin/git",
    `#!/bin/sh\n[ "$1" = write-tree ] && ${monitor}\n[ "$1" = ls-files ] && [ -n "$GIT_LITERAL_PATHSPECS" ] && ${monitor}\nexec /usr/bin/git "$@"\n`,
  );
  await (await session.send("MOCK_SAY at once")).sees("partial");
  const changing = await session.send("MOCK_RUN echo 1 > a");
  await changing.sees("tool_use");
  expect(repository.read("a")).toBe("0\n");
  user.write("go", "");
  await changing.done;
  expect([repository.read("a"), (await undo()).wasLate, repository.read("a")]).toEqual(["1\n", false, "0\n"]);
});

it("keeps the only copy of a file that was moved in, names one that is gone, and outlasts the user's `git gc`", async () => {
  const { repository, runs, undo } = await setUpUndo({ ".gitignore": "data/\n", "old.py": "code\n" });
  for (const name of ["data/labels.csv", "data/more.csv", "staged"]) repository.write(name, `only ${name}\n`);
  repository.write("big.npy", Buffer.alloc(6 * 2 ** 20));
  repository.git("add", "staged");
  await runs("true");
  repository.git("reset");
  repository.git("gc", "--prune=now");
  // A file counts as older than a turn by whole seconds.
  await sleep(1100);
  await runs("mv data/labels.csv .; mv old.py new.py; rm big.npy staged");
  expect((await undo()).leftAlone).toEqual(["labels.csv", "big.npy"]);
  expect(["labels.csv", "old.py", "staged"].map(repository.read)).toEqual([
    "only data/labels.csv\n",
    "code\n",
    "only staged\n",
  ]);
  expect(() => repository.read("new.py")).toThrow();
});

it("brings back an edit that an undo overwrote, after further turns", async () => {
  const { repository, runs, settled, undo } = await setUpUndo({ a: "0\n", b: "0\n" });
  await runs("echo agent > a");
  await settled();
  repository.write("a", "by hand\n");
  await undo();
  await runs("echo 1 > b");
  await undo(true);
  expect(["a", "b"].map(repository.read)).toEqual(["by hand\n", "1\n"]);
});

it("brings back an edit that a redo overwrote, after further turns", async () => {
  const { repository, runs, undo } = await setUpUndo({ a: "0\n", b: "0\n" });
  await runs("echo agent > a");
  await undo();
  await runs("echo later > a");
  expect((await undo(true)).files).toMatchObject([{ path: "a", touchedSince: true }]);
  await runs("echo 1 > b");
  await undo();
  await undo();
  expect(repository.read("a")).toBe("later\n");
});

it("can still revert a file that was left out", async () => {
  const { repository, runs, undo } = await setUpUndo({ a: "0\n", b: "0\n" });
  await runs("echo 1 > a; echo 1 > b");
  expect((await undo(false, { leaveOut: ["b"] })).leftOut).toEqual(["b"]);
  expect(["a", "b"].map(repository.read)).toEqual(["0\n", "1\n"]);
  await undo();
  expect(["a", "b"].map(repository.read)).toEqual(["0\n", "0\n"]);
});

it("keeps a redo that was skipped", async () => {
  const { repository, runs, undo } = await setUpUndo({ a: "0\n" });
  await runs("echo 1 > a");
  await undo();
  expect((await undo(true, { leaveOut: ["a"] })).files).toEqual([]);
  await undo(true);
  expect(repository.read("a")).toBe("1\n");
});

it("does not put a file back in place of a folder that holds a file that was left out", async () => {
  const { repository, runs, undo } = await setUpUndo({ out: "a file\n" });
  await runs("rm out; mkdir out; echo 1 > out/keep; echo 2 > out/other");
  expect((await undo(false, { leaveOut: ["out/keep"] })).files).toMatchObject([{ path: "out/other" }]);
  expect(repository.read("out/keep")).toBe("1\n");
});

it("names the submodule when a turn changed only that, and goes further back only when asked", async () => {
  const { user, repository, runs, undo } = await setUpUndo({ a: "0\n" }, (made, project) => {
    made.git("-c", "protocol.file.allow=always", "submodule", "add", project, "lib");
    made.git("config", "submodule.lib.ignore", "all");
  });
  await runs("echo 1 > a");
  // The second edit leaves the submodule's status as it was.
  for (const script of ["echo 1 > lib/a", "echo 22 > lib/a"]) await runs(script);
  for (let turn = 0; turn < 2; turn++) {
    expect(await undo()).toMatchObject({ files: [], leftAlone: ["lib/"], repositories: ["lib/"] });
  }
  expect(repository.read("a")).toBe("1\n");
  await undo();
  expect([repository.read("a"), fs.readFileSync(join(user.project, "lib/a"), "utf8")]).toEqual(["0\n", "22\n"]);
});

it("says that it offers an earlier turn when the last changed only an ignored file", async () => {
  const { runs, session } = await setUpUndo({ ".gitignore": ".env\n", a: "0\n" });
  await runs("echo 1 > a");
  await runs("echo KEY=1 > .env");
  expect(await session.call("undo.plan", {})).toMatchObject({ files: [{ path: "a" }], laterTurns: 1 });
});

it("names a large file that the turn changed", async () => {
  const { runs, undo } = await setUpUndo({ a: "0\n", "rows.bin": Buffer.alloc(6 * 2 ** 20) });
  await runs("echo 1 > a; echo more >> rows.bin");
  expect((await undo()).leftAlone).toEqual(["rows.bin"]);
});

it("keeps an overwritten edit that a redo could not bring back yet", async () => {
  const { user, repository, runs, undo } = await setUpUndo({ a: "0\n" });
  await runs("echo 1 > a; echo draft > notes.txt");
  await undo();
  await undo(true);
  repository.write("notes.txt", "my edit\n");
  await undo();
  await runs("echo notes.txt > .git/info/exclude; echo other > notes.txt");
  expect((await undo(true)).leftAlone).toEqual(["notes.txt"]);
  for (const path of ["notes.txt", ".git/info/exclude"]) fs.rmSync(join(user.project, path));
  await undo(true);
  expect(["a", "notes.txt"].map(repository.read)).toEqual(["1\n", "my edit\n"]);
});
