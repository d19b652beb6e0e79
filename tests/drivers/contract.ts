import fs from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { isAlive } from "../support/account.ts";
import { AGENTS, type AgentName } from "../support/agents.ts";
import { PNG } from "../support/bot.ts";
import { daemonWithAgent, noticesIn, ofType, serveDaemon, textOf, type Wire } from "../support/daemon.ts";
import { agentProcesses, gone, pidIn } from "../support/processes.ts";
import { eventually } from "../support/world.ts";

const NO_LINGERING = { lingerMs: 0 };

/** The part that is quick enough to run on every agent in the short suite. */
export function basics(name: AgentName) {
  it(`${name} streams, asks before it acts, does what is allowed and not what is denied`, async () => {
    const { create, user } = await daemonWithAgent(name);
    const session = await create({ mode: "ask" });
    const turn = await session.send(
      `MOCK_THINK\nMOCK_WRITE ${join(user.project, "edit")}\nMOCK_RUN touch denied\nMOCK_RUN echo "it's" > allowed; echo said\nMOCK_WORDS 5`,
    );
    for (const [nth, decision] of ["allow", "deny", "allow"].entries()) {
      await session.answer(await turn.sees("request", nth), decision);
    }
    const events = await turn.done;

    expect(ofType(events, "request").map(({ request }) => request)).toMatchObject([
      { action: "edit", subject: join(user.project, "edit"), diff: "+hello" },
      { action: "command", subject: "touch denied" },
      { action: "command", subject: `echo "it's" > allowed; echo said` },
    ]);
    expect(fs.readdirSync(user.project)).toEqual(["allowed", "edit"]);
    expect(ofType(events, "tool_use").map(({ summary }) => summary)).toEqual([
      "edit",
      "touch denied",
      expect.stringContaining("echo said"),
    ]);
    expect(ofType(events, "tool_result")).toMatchObject([
      { isError: false },
      { isError: true },
      { content: expect.stringContaining("said") },
    ]);
    expect(ofType(events, "thinking")[0].content).toContain("Let me think.");
    expect(ofType(events, "partial").map(({ content }) => content)).toEqual([
      "word0 ",
      "word1 ",
      "word2 ",
      "word3 ",
      "word4",
    ]);
    expect(textOf(events)).toBe("word0 word1 word2 word3 word4");
    expect(noticesIn(events)).toEqual([]);
    expect(events.at(-1)).toMatchObject({ type: "result", session_id: ofType(events, "system")[0].session_id });
  });
}

/** What every agent has to do, through the compiled daemon, on its real CLI and a scripted model. */
export function agentContract(name: AgentName) {
  const { models, laxProject, laxAccount, can } = AGENTS[name];
  const start = (prepare?: Parameters<typeof daemonWithAgent>[1]) => daemonWithAgent(name, prepare);

  describe(name, () => {
    it("starts a job after approval, is woken in the same conversation, and sends a file without approval", async () => {
      const { create, user, daemon } = await start();
      user.write(
        "project/job.sh",
        `echo "$SEED" > plot.png; echo 'MOCK_RUN "$FARHAND" send plot.png'; echo MOCK_HISTORY`,
      );
      const line = 'MOCK_RUN SEED=7 "$FARHAND" run -- sh job.sh';
      await (await create({ mode: "plan" })).turn(line);
      expect((await daemon.call("job.list")).jobs).toEqual([]);

      const session = await create({ mode: "code", settings: NO_LINGERING });
      const all = await daemon.stream("events.subscribe", { cursor: (await daemon.call("health.check")).cursor });
      const turn = await session.send(line);
      await session.answer(await turn.sees("request"), "allow");
      await all.sees("result", 1);
      expect(textOf(all.events)).toMatch(/You will get a message.*prompts=2/s);
      expect([
        ofType(all.events, "request").length,
        ofType(all.events, "file").map(({ path }) => fs.readFileSync(path, "utf8")),
      ]).toEqual([1, ["7\n"]]);
    });

    it.each([
      { mode: "auto", asked: [], made: ["edit", "command"] },
      { mode: "code", asked: ["command"], made: ["edit"] },
      { mode: "ask", asked: ["edit", "command"], made: [] },
      { mode: "plan", asked: [], made: [] },
    ])(
      "enforces $mode mode even if the repository's and the account's settings allow everything",
      async ({ mode, asked, made }) => {
        const { create, user } = await start((user) => {
          for (const [path, content] of Object.entries(laxProject)) user.write(`project/${path}`, content);
          for (const [path, content] of Object.entries(laxAccount(user.project))) user.append(path, content);
        });
        const session = await create({ mode });
        const redirection = mode === "plan" ? "MOCK_RUN > command\n" : "";
        const turn = await session.send(
          `MOCK_WRITE ${join(user.project, "edit")}\nMOCK_RUN touch command\n${redirection}MOCK_SAY done`,
        );
        for (const nth of asked.keys()) await session.answer(await turn.sees("request", nth), "deny");

        const events = await turn.done;
        expect(ofType(events, "request").map(({ request }) => request.action)).toEqual(asked);
        expect(["edit", "command"].filter((file) => fs.existsSync(join(user.project, file)))).toEqual(made);
        expect([textOf(events), events.at(-1).type]).toEqual(["done", "result"]);
      },
    );

    it("asks once in code mode before an edit outside the project, and enforces a mode change during a turn", async () => {
      const { create, user } = await start();
      const session = await create({ mode: "code" });
      const outside = await session.send(
        `MOCK_WRITE ${join(user.home, "outside")}\nMOCK_WRITE ${join(user.project, ".vscode/tasks.json")}`,
      );
      // Gemini itself refuses to leave the project.
      const subjects = [...(name === "gemini" ? [] : ["outside"]), "tasks.json"];
      for (const nth of subjects.keys()) await session.answer(await outside.sees("request", nth), "deny");
      expect(ofType(await outside.done, "request").map(({ request }) => request.subject.split("/").at(-1))).toEqual(
        subjects,
      );

      await session.call("session.set_mode", { mode: "auto" });
      const running = await session.send(
        "MOCK_RUN touch begun; until [ -e go ]; do sleep 0.1; done; sleep 1\nMOCK_RUN touch late",
      );
      await eventually(() => expect(fs.readdirSync(user.project)).toEqual(["begun"]));
      await session.call("session.set_mode", { mode: "plan" });
      user.write("project/go", "");
      const events = await running.done;
      expect([events.at(-1).type, fs.readdirSync(user.project)]).toEqual(["result", ["begun", "go"]]);
      // OpenCode is interrupted, and has no shell afterwards. The others have tried the second command.
      if (name === "opencode") expect(noticesIn(events)).toEqual(["interrupted_for_mode"]);
      else expect(textOf(events)).toMatch(/^Tool said: .*(plan mode|reject|denied|cancel)/is);
    });

    it("keeps the conversation, the mode, the model and a grant with one process for each message", async () => {
      const { create, user, daemon } = await start();
      const settings = fs
        .readdirSync(user.home, { recursive: true, encoding: "utf8" })
        .filter((path) => /(config\.toml|settings\.json)$/.test(path));
      const readSettings = () => settings.map((path) => fs.readFileSync(join(user.home, path), "utf8"));
      const before = readSettings();
      const session = await create({ mode: "code", settings: NO_LINGERING });
      const usual = /model=(\S+)/.exec(textOf(await session.turn("MOCK_HISTORY")))?.[1];
      const first = await session.send("MOCK_RUN echo once >> log");
      await session.answer(await first.sees("request"), "allow_session");
      await first.done;
      await eventually(() => expect(agentProcesses(user.home)).toEqual([]));

      await session.call("session.set_model", { model: models.chosen });
      expect(textOf(await session.turn("MOCK_RUN echo once >> log\nMOCK_HISTORY"))).toMatch(
        new RegExp(`^model=\\S*${models.heard}\\S* prompts=3 `),
      );
      expect((await session.info()).grants).toEqual(["run echo once >> log"]);
      await session.call("session.set_model", { model: null });
      await session.call("session.set_mode", { mode: "ask" });
      expect(textOf(await session.turn("MOCK_HISTORY"))).toBe(`model=${usual} prompts=4 images=0`);
      await session.call("session.set_mode", { mode: "plan" });
      await session.turn("MOCK_RUN echo once >> log");
      expect(fs.readFileSync(join(user.project, "log"), "utf8")).toBe("once\nonce\n");
      expect(fs.readdirSync(user.project)).toEqual(["log"]);
      expect(readSettings()).toEqual(before);
      const listed = await daemon.call("agent.list_models", { cli_type: name });
      expect(listed.models.map((each: Wire) => each.name)).toContain(models.chosen);
    });

    it("changes the model of a live process, sees an image, and takes a message that begins with a path", async () => {
      const { create, user, daemon } = await start();
      const session = await create({ mode: "code" });
      expect(textOf(await session.turn("/tmp/train.py is broken\nMOCK_SAY heard"))).toBe("heard");
      await session.call("session.set_model", { model: models.chosen });
      const all = await daemon.stream("events.subscribe", {});
      fs.writeFileSync(user.write("uploads/dot.png", ""), PNG);
      const attachments = [{ path: join(user.home, "uploads/dot.png"), type: "image/png" }];
      await session.call("session.enqueue", { messageId: "image", message: "MOCK_HISTORY", attachments });
      await all.sees("result", 1);
      expect(textOf(all.events)).toMatch(new RegExp(`model=\\S*${models.heard}\\S* prompts=2 images=1$`));
    });

    it("can read an attached file without approval", async () => {
      const { create, user, daemon, model } = await start();
      const session = await create({ mode: "ask" });
      const all = await daemon.stream("events.subscribe", {});
      const path = user.write("uploads/notes.txt", "the word is zebra");
      await session.call("session.enqueue", {
        messageId: "file",
        message: `MOCK_READ ${path}\nMOCK_SAY read`,
        attachments: [{ path, type: "text/plain" }],
      });
      await all.sees("result");
      expect(model.lastRequest()).toContain("the word is zebra");
    });

    it("reports usage per turn across processes, reports the context size, and compacts where it can", async () => {
      const session = await (await start()).create({ settings: NO_LINGERING });
      expect((await session.turn("MOCK_SAY one")).at(-1).type).toBe("result");
      const [plain] = ofType(await session.turn("MOCK_SAY two"), "usage");
      expect(plain).toMatchObject({ inputTokens: 100, outputTokens: 20 });
      const [withTool] = ofType(await session.turn("MOCK_RUN true"), "usage");
      expect([withTool.inputTokens, withTool.incomplete]).toEqual(
        can.countEveryRequest ? [200, undefined] : [100, true],
      );
      if (can.reportCost) expect(withTool.costUsd / plain.costUsd).toBeCloseTo(2);
      else expect([plain.costUsd, withTool.costUsd]).toEqual([undefined, undefined]);
      const { context } = await session.info();
      expect([context.used >= 100 && context.used <= 120, context.size >= 100_000]).toEqual([true, true]);

      const all = await session.enqueue("/compact", "compact");
      if (!can.compact) return expect(all.at(-1)).toMatchObject({ type: "error", reason: "cannot_compact" });
      expect([noticesIn(all), all.at(-1).type]).toEqual([["compacted"], "result"]);
      expect(textOf(await session.turn("MOCK_SAY after"))).toBe("after");
    });

    it("ends its command when interrupted, keeps a job running, withdraws a request, and continues", async () => {
      const { create, user } = await start();
      const session = await create();
      const turn = await session.send(
        "MOCK_RUN set -m; nohup sleep 600 > log 2>&1 & echo $! > job\nMOCK_RUN echo $$ > pid; exec sleep 600",
      );
      const [job, command] = await Promise.all(["job", "pid"].map((file) => pidIn(join(user.project, file))));
      onTestFinished(() => {
        isAlive(job) && process.kill(job, "SIGKILL");
      });
      await session.call("session.interrupt");
      expect((await turn.done).at(-1).type).toBe("interrupted");
      await gone(command);

      await session.call("session.set_mode", { mode: "code" });
      const asking = await session.send("MOCK_RUN touch never");
      await asking.sees("request");
      await session.call("session.interrupt");
      expect((await asking.done).at(-1).type).toBe("interrupted");
      expect(textOf(await session.turn("MOCK_SAY next"))).toBe("next");
      expect(await session.info()).toMatchObject({ status: "idle", hasBackgroundWork: false });
      await session.call("session.destroy");
      await eventually(() => expect(agentProcesses(user.home)).toEqual([job]));
      expect(fs.existsSync(join(user.project, "never"))).toBe(false);
    });

    it("is killed with its command when it is interrupted while frozen, and the next message runs", async () => {
      const { create, user } = await start();
      const session = await create();
      await session.turn("MOCK_SAY so far");
      const turn = await session.send("MOCK_RUN echo $$ > pid; exec sleep 600");
      await pidIn(join(user.project, "pid"));
      const frozen = agentProcesses(user.home);
      for (const pid of frozen.filter(isAlive)) process.kill(pid, "SIGSTOP");
      await session.call("session.interrupt");
      const next = await session.send("MOCK_SAY thawed");
      expect((await turn.done).at(-1).type).toBe("interrupted");
      await gone(...frozen);
      expect(textOf(await next.done)).toBe("thawed");
    });

    it("completes a turn despite a non-JSON line, and a huge line whose characters are split between reads", async () => {
      const { create, user, model } = await start();
      const command = user.write("noisy", `#!/bin/sh\necho 'Welcome to the lab {'\nexec ${name} "$@"\n`);
      const session = await create({ settings: { agents: { [name]: { command } } } });
      // The text must not repeat, or Gemini would detect a loop.
      const long = Array.from({ length: 300_000 }, (_, index) => `🙂${index}`).join("");
      const events = await session.turn(`MOCK_SAY ${model.remember(long)}`);
      expect([textOf(events) === long, events.at(-1).type]).toEqual([true, "result"]);
    });

    it("has its command reaped after the daemon is killed, and remembers the conversation", async () => {
      const { create, user, daemon, model } = await start();
      const session = await create();
      await session.turn("MOCK_SAY the first thing");
      await session.send("MOCK_RUN echo $$ > pid; exec sleep 600");
      await pidIn(join(user.project, "pid"));
      await daemon.kill("SIGKILL");
      const again = (await serveDaemon(user)).sessionOf(session.sessionId);
      await eventually(() => expect(agentProcesses(user.home)).toEqual([]));
      expect(textOf(await again.turn("MOCK_SAY back"))).toBe("back");
      expect(model.lastRequest()).toContain("the first thing");
    });

    it("can be steered while starting, writing or asking, without losing a prompt", async () => {
      const { create, model, user, daemon } = await start();
      const session = await create({ mode: "code", settings: NO_LINGERING });
      const starting = await session.send("remember the okapi");
      expect(textOf(await session.enqueue("MOCK_SAY early", "steer"))).toMatch(/early$/);
      expect((await starting.done).at(-1).type).toBe("result");
      expect(model.lastRequest()).toContain("okapi");

      const writing = await session.send("remember the tapir\nMOCK_WORDS 4 gate");
      await writing.sees("partial");
      const all = await daemon.stream("events.subscribe", {});
      const steering = session.enqueue("MOCK_SAY turned", "steer");
      await eventually(() => expect(all.events.filter(({ steers }) => steers)).toHaveLength(2));
      // Claude receives the steering message only after the current model request has ended.
      if (name === "claude") model.openGate("gate");
      const turned = await steering;
      expect([textOf(turned), noticesIn(turned)]).toEqual(["turned", can.beSteered ? [] : ["interrupted_to_steer"]]);
      expect((await writing.done).at(-1).type).toBe("result");
      expect(model.lastRequest()).toContain("tapir");

      const asking = await session.send("remember the quokka\nMOCK_RUN touch never");
      await asking.sees("request");
      expect(textOf(await session.enqueue("MOCK_SAY instead", "steer"))).toBe("instead");
      expect((await asking.done).at(-1)).toMatchObject({ type: "result", redirected: true });
      expect(model.lastRequest()).toContain("quokka");
      expect(fs.readdirSync(user.project)).toEqual([]);
    });

    if (can.proposePlans) {
      it("sends a plan back with a note, and carries out one that is approved", async () => {
        const { create, user, model } = await start();
        const session = await create({ mode: "plan" });
        const turn = await session.send("MOCK_PLAN");
        const proposed = await turn.sees("request");
        expect(proposed.request).toMatchObject({ kind: "plan", plan: expect.stringContaining("Add hello.txt") });
        await session.answer(proposed, "deny", "Mind the aardvark.");
        expect((await turn.done).at(-1).type).toBe("result");
        expect(model.lastRequest()).toContain("aardvark");
        expect((await session.info()).mode).toBe("plan");

        const again = await session.send("MOCK_PLAN");
        await session.answer(await again.sees("request"), "allow");
        expect((await again.done).at(-1).type).toBe("result");
        expect(model.lastRequest()).toMatch(/Implement the plan\.|has approved your plan|Plan approved/);
        await session.turn(`MOCK_WRITE ${join(user.project, "hello.txt")}`);
        expect([(await session.info()).mode, fs.readdirSync(user.project)]).toEqual(["code", ["hello.txt"]]);
      });
    }

    if (can.ask) {
      it("asks its question even in auto, and receives the answer", async () => {
        const { create, model } = await start();
        const session = await create({ mode: "auto" });
        const turn = await session.send("MOCK_ASK");
        const asked = await turn.sees("request");
        expect(asked.request).toMatchObject({
          kind: "question",
          question: "Which colour?",
          options: [{ label: "Red" }, { label: "Blue" }],
        });
        await session.answer(asked, "allow", "Teal");
        expect((await turn.done).at(-1).type).toBe("result");
        expect(model.lastRequest()).toContain("Teal");
      });
    }

    it("names what is wrong when the API answers 401, 429, 500 or that the context is full", async () => {
      const session = await (await start()).create();
      const reasons = { 401: "not_logged_in", 429: "out_of_quota", 500: "agent_failed", 400: "context_full" };
      // OpenCode compacts by itself when its context is full.
      for (const status of [401, 429, 500, ...(name === "opencode" ? [] : [400 as const])] as const) {
        const events = await session.turn(`MOCK_HTTP ${status}`);
        expect(events.at(-1)).toMatchObject({ type: "error", reason: reasons[status], next: expect.any(String) });
        if (status === 500) expect(noticesIn(events).includes("retrying")).toBe(can.reportRetries);
      }
      expect(textOf(await session.turn("MOCK_SAY well again"))).toBe("well again");
    });

    it("says that it is not logged in, and how to log in", async () => {
      const session = await (await start(AGENTS[name].logOut)).create();
      expect((await session.turn("hello")).at(-1)).toMatchObject({
        reason: "not_logged_in",
        next: expect.stringContaining(`\`${name}`),
      });
    });

    it("ends a steered turn too when it is not logged in, and runs the queue", async () => {
      const session = await (await start(AGENTS[name].logOut)).create();
      await session.send("hello");
      const turns = await Promise.all([session.enqueue("instead", "steer"), session.enqueue("later", "queue")]);
      expect(turns.map((events) => events.at(-1).reason)).toEqual(["not_logged_in", "not_logged_in"]);
    });

    it("says that a conversation is gone", async () => {
      const session = await (await start()).create();
      const sdkSessionId = `${name === "opencode" ? "ses_" : ""}00000000-0000-4000-8000-000000000000`;
      await session.call("session.resume", { sdkSessionId });
      expect((await session.turn("hello")).at(-1)).toMatchObject({ type: "error", reason: "conversation_missing" });
    });
  });
}
