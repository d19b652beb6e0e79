import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { inSession, labels, prepareStage } from "../support/bot.ts";
import { startLark } from "../support/lark-emulator.ts";
import { ROOT } from "../support/places.ts";
import { account, eventually, farhand, launch, scriptedModel } from "../support/world.ts";

const GIT = ["-c", "user.name=t", "-c", "user.email=t@localhost"];

function copySources(to: string) {
  for (const path of ["bin", "scripts", "packages", "package.json", "pnpm-lock.yaml"]) {
    fs.cpSync(join(ROOT, path), join(to, path), { recursive: true, filter: (file) => !file.endsWith("node_modules") });
  }
}

describe("managing sessions", () => {
  it("renames, clears and destroys sessions, a running one too, and never a file", async () => {
    const { ada, ben, user } = await inSession("lark", startLark);
    const kept = user.write("project/kept", "");
    await ada.ask("/rename My Run", "is now my-run");
    await ada.ask("/new", "my-run is kept");
    await ada.ask("/rename my_run", "Another session is named my-run");
    await ada.ask("MOCK_SAY one", "✓");
    await ada.ask("/clear", "is destroyed");
    await ada.ask("MOCK_HISTORY", "prompts=1");

    const running = await ada.ask("MOCK_WORDS 10 never", "word4");
    await ada.ask("MOCK_SAY queued", "Queued");
    expect((await ben.ask("/monitor", "2 sessions")).text).toMatch(/my-run: idle.*busy, mode code, 1 queued/s);
    await ben.ask("/remove_session my-run", "Destroyed my-run");
    const question = await ben.ask("/rm local ~/project/", "is working. Destroy anyway?");
    await ben.press(question, labels(question)[0]);
    await ben.sees("Destroyed 1 session");
    await ada.sees("has been destroyed from another chat");
    await eventually(() => expect(labels(ada.now(running))).toEqual([]));
    await ada.ask("/monitor local", "0 sessions");
    await ada.ask("/ls session", "There are no sessions");
    expect(fs.existsSync(kept)).toBe(true);
  });

  it("offers the agent's own models, and runs a typed command in any mode", async () => {
    const { ada } = await inSession("lark", startLark);
    const picker = await ada.ask("/model", "Which model?");
    await ada.press(picker, labels(picker).find((label) => /^Haiku/.test(label)) ?? "");
    await ada.sees("from the next turn on");
    await ada.ask("MOCK_HISTORY", /model=claude-haiku/);
    expect(labels(await ada.ask("/model Opsu", "not on the agent's list"))).toEqual(["Use opus"]);
    await ada.ask("/mode plan", "Mode plan");
    await ada.ask(
      "/sh printf “%s\\n” ‘a  b’ > made; cat made; printf '1%%\\r2%%\\n'\nls —directory made; exit 3",
      /^a {2}b\n2%\nmade\n\nExit code 3$/,
    );
    expect((await ada.ask("/sh seq 100000", "100000")).text).toMatch(/^1\n2\n.*characters left out.*99999\n100000$/s);
  });

  it("clones a git URL under project_path, once", async () => {
    const user = account((await scriptedModel()).env);
    user.write("origin/vision/README", "hello");
    for (const args of [
      ["init", "-q"],
      ["add", "-A"],
      ["commit", "-qm", "First"],
    ]) {
      execFileSync("git", [...GIT, ...args], { cwd: join(user.home, "origin/vision"), env: user.env });
    }
    const start = (name: string) => `/start local file://${user.home}/origin/${name}\n`;
    const { stdout, stderr } = await farhand(
      user,
      ["chat"],
      `${start("vision")}/sh echo mine > README\n${start("vision/")}/sh cat README\n${start("missing")}`,
    );
    expect(stdout.match(/local:.*|^mine$/gm)).toEqual([...Array(2).fill(`local:${user.home}/Projects/vision`), "mine"]);
    expect(stderr).toContain("Could not clone");
    expect(fs.readdirSync(join(user.home, "Projects"))).toEqual(["vision"]);
  });
});

describe("managing Farhand", () => {
  it("adds and removes machines, keeping the config's comments and digits, and asks first when there are sessions", async () => {
    const { ada, ben, user, launch } = await prepareStage("lark", startLark);
    const config = join(user.farhandHome, "config.yaml");
    fs.appendFileSync(
      config,
      "# A note.\nagents:\n  claude: {args: []} # Another.\ntool_batch_size: 0001357924680123\n",
    );
    const before = fs.readFileSync(config, "utf8");
    user.write(".ssh/config", "Host lab\n  HostName localhost\n");
    await launch();
    await ben.ask("/add-machine gpu", "Only an admin");
    await ada.ask("/add_machine gpu ${BOT_SECRET}.test", "not a valid host or user name");
    await ada.ask("/addpeer gpu root@10.0.0.7:2222", "Added gpu");
    expect(fs.readFileSync(config, "utf8")).toContain("  gpu:\n    host: 10.0.0.7\n    user: root\n    port: 2222\n");
    await ada.press(await ada.ask("/add-machine —from-ssh", "Add which host"), "lab");
    await ada.sees("Added lab");
    await ada.ask("/start lab ~/project", "Started");
    await ada.ask("/rm-machine gpu", "Removed gpu");
    const withLab = fs.readFileSync(config, "utf8");
    fs.writeFileSync(config, withLab.replace("  lab: {}", "  lab: &lab {}\n  twin: *lab"));
    await ada.press(await ada.ask("/remove-machine lab", "lab has 1 session"), "Remove lab and its sessions");
    await ada.sees("through its anchor &lab");
    await ada.ask("/status", "is idle");
    fs.writeFileSync(config, withLab);
    await ada.press(await ada.ask("/remove-machine lab", "lab has 1 session"), "Remove lab and its sessions");
    await ada.sees("Removed lab");
    await ada.ask("/start lab ~", "no machine named lab");
    expect(fs.readFileSync(config, "utf8")).toBe(before);
  });

  it("restarts with the config as it is now, mid-turn, and not with a broken one", async () => {
    const { ada, user, model, head } = await inSession("lark", startLark);
    const config = join(user.farhandHome, "config.yaml");
    const before = fs.readFileSync(config, "utf8");
    await ada.ask("MOCK_WORDS 20 gate", "word9");
    fs.writeFileSync(config, `${before}default_mode: fast\n`);
    await ada.ask("/restart", /Not restarted.*default_mode/s);
    fs.writeFileSync(config, before.replace("BOT_SECRET", "BOT_SECRT"));
    await ada.ask("/restart", /Not restarted.*BOT_SECRT is not set/s);
    fs.writeFileSync(config, `${before}database: postgres://farhand@127.0.0.1:1/farhand\n`);
    await ada.ask("/restart", /Not restarted.*127\.0\.0\.1/s);
    fs.writeFileSync(config, `${before}default_mode: plan\n`);
    await ada.ask("/restart", "Restarted. This is Farhand");
    model.openGate("gate");
    await ada.sees(/word19\n\n✓/);
    await ada.ask("/start local ~/project", "mode plan");
    expect((await head.kill()).code).toBe(0);
  });

  it("updates a clone from its own origin and reports back, and goes back from a version that cannot start", async () => {
    const { ada, user } = await prepareStage("lark", startLark);
    const origin = join(user.home, "origin");
    const clone = join(user.home, "clone");
    const git = (cwd: string, ...args: string[]) =>
      execFileSync("git", [...GIT, ...args], { cwd, env: user.env, encoding: "utf8" });
    const publish = (file: string, change: (text: string) => string) => {
      fs.writeFileSync(join(origin, file), change(fs.readFileSync(join(origin, file), "utf8")));
      git(origin, "commit", "-qam", "Change");
    };
    copySources(origin);
    for (const args of [
      ["init", "-q"],
      ["add", "-A"],
      ["commit", "-qm", "First"],
      ["clone", "-q", ".", clone],
    ]) {
      git(origin, ...args);
    }
    fs.symlinkSync(join(ROOT, "node_modules"), join(clone, "node_modules"));
    const head = launch(process.execPath, [join(clone, "bin/farhand.js"), "head"], user);

    await ada.ask("/update", "up to date");
    for (const version of ["7.0.0", "8.0.0"]) {
      publish("package.json", (text) => text.replace(/"version": ".*"/, `"version": "${version}"`));
      await ada.ask("/update", new RegExp(`Updated from \\w+ to \\w+. This is Farhand ${version}`));
    }
    const good = git(clone, "rev-parse", "HEAD");
    publish("packages/head/src/main.ts", (text) => `throw new Error("broken");\n${text}`);
    await ada.ask("/update", "The update failed");
    expect(git(clone, "rev-parse", "HEAD")).toBe(good);
    expect((await head.kill()).code).toBe(0);
  });

  it("says so when it has been reinstalled under a running head, and changes over with /restart", async () => {
    const { ada, user } = await prepareStage("lark", startLark, { env: (await scriptedModel()).env });
    const root = join(user.home, "installed");
    const command = (...args: string[]) => launch(process.execPath, [join(root, "bin/farhand.js"), ...args], user);
    const main = join(root, "packages/head/src/main.ts");
    /** As npm does it. The daemon's program stays the same, so the one that runs is not replaced. */
    const install = (firstLine: string) => {
      fs.rmSync(root, { recursive: true, force: true });
      copySources(root);
      fs.symlinkSync(join(ROOT, "node_modules"), join(root, "node_modules"));
      fs.writeFileSync(main, `${firstLine}\n${fs.readFileSync(main, "utf8")}`);
    };
    install("");
    const head = command("head");
    await ada.ask("/start local ~/project --mode auto", "Started");
    expect((await command("status").ended).stdout).not.toContain("the old version is still running");

    install('throw new Error("broken");');
    await ada.ask("/restart", /Not restarted.*broken/s);
    install("// Newer");
    for (const args of [["status"], ["web"], ["doctor", "local"]]) {
      const { stdout, stderr } = await command(...args).ended;
      expect(stdout + stderr).toMatch(/the old version is still running.*\/restart/s);
    }
    await ada.ask("/restart", "Restarted.");
    expect((await command("status").ended).stdout).not.toContain("the old version is still running");
    await ada.ask('MOCK_RUN "$FARHAND" jobs', /Tool said: .*no jobs/i);

    // As `git pull` does it, which leaves the old build.
    fs.appendFileSync(main, "// Newest\n");
    await ada.ask("/restart", "Restarted.");
    expect((await command("status").ended).stdout).not.toContain("the old version is still running");
    expect((await head.kill()).code).toBe(0);
  }, 240_000);
});
