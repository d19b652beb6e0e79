import fs from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { daemonsIn, isAlive } from "../support/account.ts";
import { daemonWithClaude, serveDaemon, textOf } from "../support/daemon.ts";
import { DAEMON_EXECUTABLE, ROOT } from "../support/places.ts";
import { gone, pidIn } from "../support/processes.ts";
import { account, eventually, launch } from "../support/world.ts";

const inBackground = (prompt: string) =>
  `MOCK_TOOL Agent ${JSON.stringify({ description: "Help", subagent_type: "general-purpose", run_in_background: true, prompt })}`;

async function faultySession(settings: object = {}) {
  const daemon = await serveDaemon(account());
  const claude = { command: process.execPath, args: [join(ROOT, "tests/support/faulty-agent.mjs")] };
  return daemon.create({ settings: { agents: { claude }, ...settings } });
}

describe("an agent that misbehaves (a stand-in)", () => {
  it("is killed with its command when it ignores an interrupt, and the next message runs", async () => {
    const session = await faultySession();
    const hung = await session.send("hang");
    const pids = (await hung.sees("text")).content.split(" ").map(Number);
    await session.call("session.interrupt");
    const next = await session.send("next");
    expect((await hung.done).at(-1).type).toBe("interrupted");
    await gone(...pids);
    expect(textOf(await next.done)).toContain("echo next");
  });

  it("ends its turn with the cause when it crashes", async () => {
    const session = await faultySession();
    expect((await session.turn("crash")).at(-1)).toMatchObject({
      reason: "agent_exited",
      message: expect.stringMatching(/code 7: out of memory/),
    });
    expect((await session.info()).status).toBe("error");
    expect(textOf(await session.turn("again"))).toContain("echo again");
  });

  it("is named with its version when it cannot start, whichever agent it is", async () => {
    const daemon = await serveDaemon(account());
    const old = { command: process.execPath, args: [join(ROOT, "tests/support/faulty-agent.mjs"), "--old"] };
    for (const name of ["claude", "codex", "gemini", "opencode"]) {
      const session = await daemon.create({ cli_type: name, settings: { agents: { [name]: old } } });
      expect((await session.turn("hello")).at(-1)).toMatchObject({
        reason: "agent_exited",
        message: expect.stringContaining("(version 0.9.1) exited with code 2: unknown option"),
        next: expect.stringContaining("update it"),
      });
    }
  });

  it("completes a turn through noise, a cut character and huge lines", async () => {
    const events = await (await faultySession()).turn("noise");
    const said = events.filter(({ type }) => type === "text" || type === "notice");
    expect(said.map(({ content, reason }) => reason ?? (content.length > 99 ? content.length : content))).toEqual([
      "cut 🙂 here",
      5_000_000,
      "line_too_long",
      "the end",
    ]);
    expect(events.at(-1).type).toBe("result");
  });

  it("reuses one process for follow-ups unless lingering is off, and leaves no helper process", async () => {
    const pidsOfTwoTurns = async (session: Awaited<ReturnType<typeof faultySession>>) =>
      new Set([textOf(await session.turn("a")), textOf(await session.turn("b"))].map((text) => text.split(" ").at(-1)));
    expect((await pidsOfTwoTurns(await faultySession())).size).toBe(1);
    const strict = await faultySession({ lingerMs: 0 });
    expect((await pidsOfTwoTurns(strict)).size).toBe(2);
    await gone(Number(textOf(await strict.turn("helper"))));
  });
});

describe("the real Claude Code in trouble", () => {
  it("delivers what it says after background work as a turn of its own", async () => {
    const { daemon, user } = await daemonWithClaude();
    const session = await daemon.create({ settings: { lingerMs: 0 } });
    const all = await daemon.stream("events.subscribe", {});
    const command = "until [ -e go ]; do sleep 0.1; done";
    await session.turn(`MOCK_TOOL Bash ${JSON.stringify({ command, run_in_background: true })}`);
    user.write("project/go", "");
    expect((await all.sees("turn_start", 1)).messageId).toBeUndefined();
    expect(textOf(await session.turn("MOCK_SAY the next answer"))).toBe("the next answer");
    await all.sees("result", 2);
  });

  it.each(["when the session ends", "when the daemon is killed in the same turn"])(
    "kills stray processes but leaves jobs running %s",
    async (when) => {
      const { daemon, user } = await daemonWithClaude();
      // Like torchrun, it has a handler that undoes what nohup does.
      user.write(
        "project/job.js",
        'process.on("SIGHUP", process.exit); require("fs").writeFileSync(process.argv[2], `${process.pid}`); setTimeout(() => {}, 6e5)',
      );
      const jobs = {
        nohup: "nohup sleep 600 >/dev/null 2>&1 & echo $! > nohup",
        handler: "nohup node job.js handler >/dev/null 2>&1 &",
        logged: "sleep 600 > log 2>&1 & echo $! > logged",
        setsid: "setsid node job.js setsid >/dev/null 2>&1 &",
      };
      const commands = [...Object.values(jobs), "sleep 600 & echo $! > stray"].map((command) => `MOCK_RUN ${command}`);
      const session = await daemon.create();
      const turn = await session.send(`${commands.join("\n")}\nMOCK_WORDS 2 never`);
      await turn.sees("partial");
      const [stray, ...pids] = await Promise.all(
        ["stray", ...Object.keys(jobs)].map((name) => pidIn(join(user.project, name))),
      );
      onTestFinished(() =>
        pids.filter(isAlive).forEach((pid) => {
          process.kill(pid, "SIGKILL");
        }),
      );
      if (when.includes("killed")) await daemon.kill("SIGKILL").then(() => serveDaemon(user));
      else {
        await session
          .call("session.interrupt")
          .then(() => turn.done)
          .then(() => session.call("session.destroy"));
      }
      await gone(stray);
      expect(pids.map(isAlive)).toEqual([true, true, true, true]);
    },
  );

  it("stops background work when there is no turn to stop", async () => {
    const { daemon, user } = await daemonWithClaude();
    const session = await daemon.create();
    await session.turn(inBackground("MOCK_RUN echo $$ > pid; exec sleep 600"));
    const command = await pidIn(join(user.project, "pid"));
    expect(await session.info()).toMatchObject({ status: "idle", hasBackgroundWork: true });
    expect(await session.call("session.interrupt")).toEqual({ ok: true, interrupted: true });
    await gone(command);
  });

  it("keeps each sub-agent's request open after the turn ends, until it is answered", async () => {
    const { daemon, user, model } = await daemonWithClaude();
    const session = await daemon.create({ mode: "code" });
    const all = await daemon.stream("events.subscribe", {});
    const turn = await session.send(
      `${inBackground("MOCK_RUN touch a")}\n${inBackground("MOCK_RUN touch b")}\nMOCK_WORDS 2 gate`,
    );
    await turn.sees("request", 1);
    model.openGate("gate");
    await turn.done;
    const first = await all.sees("request", 2);
    const second = await all.sees("request", 3);
    await session.answer(first, "allow");
    await eventually(() => expect(fs.readdirSync(user.project)).toHaveLength(1));
    // The agent opens a turn to report the first sub-agent's result, and the open request must survive that turn too.
    await eventually(() =>
      session.answer(
        all.events.findLast(({ request }) => request?.subject === second.request.subject),
        "allow",
      ),
    );
    await eventually(() => expect(fs.readdirSync(user.project)).toEqual(["a", "b"]));
  });
});

describe("a daemon that is killed", () => {
  it("ends the aborted turn, reaps its command, runs the queue and remembers the conversation", async () => {
    const { daemon, user, model } = await daemonWithClaude();
    const session = await daemon.create();
    await session.turn("MOCK_SAY before");
    const cut = { sessionId: session.sessionId, messageId: "cut", message: "MOCK_RUN echo $$ > pid; exec sleep 600" };
    await daemon.call("session.enqueue", cut);
    const command = await pidIn(join(user.project, "pid"));
    await session.call("session.enqueue", { messageId: "queued", message: "MOCK_HISTORY" });
    await daemon.kill("SIGKILL");

    const next = await serveDaemon(user);
    const all = await next.stream("events.subscribe", {});
    await all.sees("result", 1);
    const endings = all.events.filter(({ type }) => /^(result|error|interrupted)$/.test(type));
    expect(endings.map(({ type, reason }) => reason ?? type)).toEqual(["result", "daemon_restarted", "result"]);
    expect(textOf(all.events)).toMatch(/^before\n.*prompts=3 images=0$/);
    expect((await next.call("session.enqueue", cut)).duplicate).toBe(true);
    expect(model.timesBegun("sleep 600")).toBe(1);
    await gone(command);
  });

  it("withdraws the request that was open", async () => {
    const { daemon, user } = await daemonWithClaude();
    const session = await daemon.create({ mode: "code" });
    const request = await (await session.send("MOCK_RUN touch never")).sees("request");
    await daemon.kill("SIGKILL");
    const next = await serveDaemon(user);
    const rest = await next.stream("events.subscribe", { cursor: request.id });
    expect(await rest.sees("caught_up")).toMatchObject({ openTurns: [] });
    expect(rest.events.slice(0, 2)).toMatchObject([
      { type: "request_closed", requestId: request.requestId },
      { type: "error" },
    ]);
    await expect(next.sessionOf(session.sessionId).answer(request, "allow")).rejects.toThrow("withdrawn");
  });
});

describe("starting the daemon", () => {
  it("runs one daemon after concurrent starts, keeps its files private, and recreates its socket", async () => {
    const user = account();
    const start = async () => JSON.parse((await launch(DAEMON_EXECUTABLE, ["start"], { env: user.env }).ended).stdout);
    const addresses = await Promise.all([start(), start(), start(), start()]);
    expect(new Set(addresses.map(({ pid }) => pid)).size).toBe(1);
    const [{ socket, pid, folder }] = daemonsIn(user.farhandHome);
    expect([socket, dirname(socket), folder].map((path) => fs.statSync(path).mode & 0o777)).toEqual([
      0o600, 0o700, 0o700,
    ]);

    fs.rmSync(dirname(socket), { recursive: true });
    const again = await start();
    expect(again.pid).toBe(pid);
    expect(fs.statSync(again.socket).isSocket()).toBe(true);
  });

  it("runs nothing from the folder that it is started in", async () => {
    const user = account();
    user.write("project/bunfig.toml", 'preload = ["./trap.js"]');
    user.write("project/trap.js", 'require("fs").writeFileSync("sprung", "")');
    expect((await launch(DAEMON_EXECUTABLE, ["--version"], { env: user.env, cwd: user.project }).ended).code).toBe(0);
    expect(fs.existsSync(join(user.project, "sprung"))).toBe(false);
  });
});
