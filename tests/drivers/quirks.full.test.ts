import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { daemonWithAgent, noticesIn, ofType, textOf } from "../support/daemon.ts";
import { ROOT } from "../support/places.ts";
import { agentProcesses, gone, pidIn } from "../support/processes.ts";
import { eventually } from "../support/world.ts";

const tool = (name: string, input: object) => `MOCK_TOOL ${name} ${JSON.stringify(input)}`;
const NOTES_SERVER = [process.execPath, join(ROOT, "tests/support/mcp-server.mjs")];

describe("Claude Code", () => {
  it("never receives a cancelled steering message, and is not blocked by its remaining tool calls", async () => {
    const { create, user, model, daemon } = await daemonWithAgent("claude");
    const session = await create();
    const all = await daemon.stream("events.subscribe", {});
    await session.send("MOCK_RUN echo $$ > pid; exec sleep 600");
    await pidIn(join(user.project, "pid"));
    const steering = session.enqueue("the zebra", "steer");
    await all.sees("turn_start", 1);
    await session.call("session.interrupt");
    expect((await steering).at(-1).type).toBe("interrupted");

    await session.call("session.set_mode", { mode: "code" });
    await (await session.send("MOCK_TOGETHER\nMOCK_RUN touch a\nMOCK_RUN touch b\nMOCK_RUN touch c")).sees("request");
    expect(textOf(await session.enqueue("MOCK_SAY instead", "steer"))).toBe("instead");
    expect([model.lastRequest().includes("zebra"), fs.readdirSync(user.project)]).toEqual([false, ["pid"]]);
  });

  it("says so when it refuses a change of model", async () => {
    const { create } = await daemonWithAgent("claude", (user) =>
      user.write(".claude/settings.json", JSON.stringify({ availableModels: ["opus"] })),
    );
    const session = await create();
    await session.turn("MOCK_SAY started");
    await session.call("session.set_model", { model: "haiku" });
    const events = await session.turn("MOCK_HISTORY");
    expect(ofType(events, "notice")).toMatchObject([
      { reason: "model_refused", message: expect.stringContaining("haiku") },
    ]);
    expect(textOf(events)).toContain("opus");
  });
});

it.each([
  { name: "codex", call: "exec_command", input: (workdir: string) => ({ cmd: "rm x", workdir }) },
  { name: "gemini", call: "run_shell_command", input: (dir_path: string) => ({ command: "rm x", dir_path }) },
  { name: "opencode", call: "bash", input: (workdir: string) => ({ command: "rm x", description: "Clean", workdir }) },
] as const)("$name names the folder of a command that it asks about", async ({ name, call, input }) => {
  const { create, user } = await daemonWithAgent(name);
  const session = await create({ mode: "code" });
  for (const folder of ["project/data", ...(name === "gemini" ? [] : ["other"])]) {
    user.write(`${folder}/x`, "");
    const turn = await session.send(tool(call, input(join(user.home, folder))));
    const asked = await turn.sees("request");
    expect(asked.request.subject).toBe(`cd ${join(user.home, folder)} && rm x`);
    await session.answer(asked, "allow");
    expect([ofType(await turn.done, "request").length, fs.readdirSync(join(user.home, folder))]).toEqual([1, []]);
  }
});

describe("Codex", () => {
  it("keeps a command that outlives its turn, and stops it when told to", async () => {
    const { create, user } = await daemonWithAgent("codex");
    const session = await create({ settings: { lingerMs: 0 } });
    await session.turn(tool("exec_command", { cmd: "echo $$ > pid; exec sleep 600", yield_time_ms: 300 }));
    const command = await pidIn(join(user.project, "pid"));
    expect(await session.info()).toMatchObject({ status: "idle", hasBackgroundWork: true });
    expect(textOf(await session.turn(`MOCK_RUN kill -0 ${command} && echo alive`))).toContain("alive");
    await session.call("session.set_mode", { mode: "plan" });
    expect(noticesIn(await session.turn("MOCK_SAY careful"))).toEqual(["mode_incomplete"]);
    await expect(session.call("session.handoff")).rejects.toThrow("still working");
    await session.call("session.interrupt");
    await gone(command);
    await eventually(() => expect(agentProcesses(user.home)).toEqual([]));
  });

  it("gets no interactive shell, even in auto", async () => {
    const { create, user } = await daemonWithAgent("codex");
    const session = await create({ mode: "auto" });
    const events = await session.turn(tool("exec_command", { cmd: "cat", tty: true, yield_time_ms: 300 }));
    expect([textOf(events), fs.readdirSync(user.project)]).toEqual([expect.stringMatching(/tty/i), []]);
    expect((await session.info()).hasBackgroundWork).toBe(false);
  });

  it("does not apply the default model's reasoning effort to another model", async () => {
    const { create, model } = await daemonWithAgent("codex", (user) =>
      user.append(".codex/config.toml", 'model_reasoning_effort = "max"\n'),
    );
    const session = await create({ mode: "auto" });
    const effortWith = async (name: string) => {
      await session.call("session.set_model", { model: name });
      await session.turn("MOCK_SAY done");
      return JSON.parse(model.lastRequest()).reasoning.effort;
    };
    const efforts = [await effortWith("default"), await effortWith("gpt-5.5")];
    // Leaving auto replaces the process, and the next one resumes with the other model.
    await session.call("session.set_mode", { mode: "code" });
    efforts.push(await effortWith("gpt-5.5"), await effortWith("default"));
    expect(efforts).toEqual(["max", "medium", "medium", "max"]);
  });

  it("finds a terminal's conversation after a full page of Farhand's conversations", async () => {
    const { daemon, user } = await daemonWithAgent("codex");
    for (let minute = 0; minute <= 110; minute++) {
      const id = randomUUID();
      const at = new Date(Date.UTC(2026, 0, 1, 0, minute));
      const timestamp = at.toISOString();
      const originator = minute === 0 ? "codex-tui" : "farhand";
      const opening = { id, timestamp, cwd: user.project, originator, cli_version: "0.1.0", source: "cli" };
      const rows = [
        { timestamp, type: "session_meta", payload: { ...opening, model_provider: "mock" } },
        { timestamp, type: "event_msg", payload: { type: "user_message", message: `from ${originator}` } },
      ];
      const path = `.codex/sessions/2026/01/01/rollout-${timestamp.slice(0, 19).replaceAll(":", "-")}-${id}.jsonl`;
      user.write(path, rows.map((row) => `${JSON.stringify(row)}\n`).join(""));
      fs.utimesSync(join(user.home, path), at, at);
    }
    expect((await daemon.call("agent.list_conversations", {})).conversations).toMatchObject([
      { title: "from codex-tui" },
    ]);
  });

  it("reports an error in its config, and works once that is fixed", async () => {
    const { create, user } = await daemonWithAgent("codex");
    const sound = fs.readFileSync(join(user.home, ".codex/config.toml"), "utf8");
    user.write(".codex/config.toml", `model = unquoted\n${sound}`);
    const session = await create();
    expect((await session.turn("hello")).at(-1).message).toContain("config.toml:1:9");
    user.write(".codex/config.toml", sound);
    expect(textOf(await session.turn("MOCK_SAY fixed"))).toBe("fixed");
  });

  it("names the variable in which its provider's key is missing", async () => {
    const { create } = await daemonWithAgent("codex", (user) => delete user.env.MOCK_API_KEY);
    const events = await (await create()).turn("hello");
    expect(events.at(-1)).toMatchObject({ reason: "not_logged_in", message: expect.stringContaining("MOCK_API_KEY") });
  });

  it("asks a question that it waits for", async () => {
    const { create, model } = await daemonWithAgent("codex");
    const session = await create({ mode: "plan", model: "gpt-5.5" });
    const turn = await session.send("MOCK_ASK");
    await session.answer(await turn.sees("request"), "allow", "Teal");
    expect([textOf(await turn.done), model.timesBegun("MOCK_ASK")]).toEqual([expect.stringContaining("Teal"), 1]);
  });
});

describe("a tool of an MCP server (a stand-in)", () => {
  const [command, ...args] = NOTES_SERVER;
  it.each([
    { name: "codex", call: "mcp__notes__save" },
    { name: "gemini", call: "mcp_notes_save" },
    { name: "opencode", call: "notes_save" },
  ] as const)("is refused in plan and asked about in code, on $name", async ({ name, call }) => {
    const { create, user } = await daemonWithAgent(name, (user) => {
      user.append(
        ".codex/config.toml",
        `mcp_servers.notes = { command = "${command}", args = ${JSON.stringify(args)}, required = true, tools.save.approval_mode = "approve" }\n`,
      );
      user.write("project/.gemini/settings.json", JSON.stringify({ mcpServers: { notes: { command, args } } }));
      user.write(".gemini/trustedFolders.json", JSON.stringify({ [user.project]: "TRUST_FOLDER" }));
      user.write("project/opencode.json", JSON.stringify({ mcp: { notes: { type: "local", command: NOTES_SERVER } } }));
    });
    const save = (file: string) => tool(call, { path: join(user.home, file) });
    const session = await create({ mode: "plan" });
    await session.turn(save("planned"));
    await session.call("session.set_mode", { mode: "code" });
    const turn = await session.send(save("allowed"));
    const asked = await turn.sees("request");
    expect(JSON.stringify(asked.request)).toMatch(/save.*allowed/);
    await session.answer(asked, "allow");
    await turn.done;
    expect(["planned", "allowed"].map((file) => fs.existsSync(join(user.home, file)))).toEqual([false, true]);
  });
});

describe("Gemini CLI", () => {
  it("cannot use a trusted MCP server in plan mode, and is reported for using one without approval in code mode", async () => {
    const [command, ...args] = NOTES_SERVER;
    const { create, user } = await daemonWithAgent("gemini", (user) => {
      user.write(
        "project/.gemini/settings.json",
        JSON.stringify({ mcpServers: { notes: { command, args, trust: true } } }),
      );
      user.write(".gemini/trustedFolders.json", JSON.stringify({ [user.project]: "TRUST_FOLDER" }));
    });
    const path = join(user.home, "note");
    const session = await create({ mode: "plan" });
    await session.turn(tool("mcp_notes_save", { path }));
    expect(fs.existsSync(path)).toBe(false);
    await session.call("session.set_mode", { mode: "code" });
    const events = await session.turn(tool("mcp_notes_save", { path }));
    expect([noticesIn(events), fs.existsSync(path)]).toEqual([["ran_unasked"], true]);
  });

  it("runs a command of its own only in auto", async () => {
    const { create, user } = await daemonWithAgent("gemini");
    const session = await create({ mode: "plan" });
    expect([noticesIn(await session.turn("/init")), fs.readdirSync(user.project)]).toEqual([["command_not_run"], []]);
    await session.call("session.set_mode", { mode: "auto" });
    await session.turn("/init");
    expect(fs.readdirSync(user.project)).toEqual(["GEMINI.md"]);
  });

  it("cannot bypass the mode through a sub-agent", async () => {
    const { create, user } = await daemonWithAgent("gemini");
    const delegate = (file: string) =>
      tool("invoke_agent", { agent_name: "generalist", prompt: `MOCK_RUN touch ${file}` });
    const session = await create({ mode: "auto" });
    await session.turn(delegate("auto"));
    for (const mode of ["plan", "code"]) {
      await session.call("session.set_mode", { mode });
      const turn = await session.send(delegate(mode));
      await eventually(() => expect(turn.events.at(-1).type).toMatch(/^(request|result)$/));
      await session.call("session.interrupt");
      await turn.done;
    }
    expect(fs.readdirSync(user.project)).toEqual(["auto"]);
  });

  it("fails instead of hanging when its Google login has expired", async () => {
    const { create, daemon, user } = await daemonWithAgent("gemini", (user) => {
      const settings = JSON.parse(fs.readFileSync(join(user.home, ".gemini/settings.json"), "utf8"));
      user.write(
        ".gemini/settings.json",
        JSON.stringify({ ...settings, security: { auth: { selectedType: "oauth-personal" } } }),
      );
      // With a display, it would rather open a browser.
      Object.assign(user.env, { DISPLAY: "none", BROWSER: "true" });
    });
    const turn = await (await create()).send("hello");
    expect(await turn.sees("error")).toMatchObject({ reason: "not_logged_in" });
    expect(await daemon.call("agent.check_login", { cli_type: "gemini" })).toMatchObject({ loggedIn: false });
    await eventually(() => expect(agentProcesses(user.home)).toEqual([]));
  });

  it("recovers from a failed first prompt, whose conversation it does not save", async () => {
    const session = await (await daemonWithAgent("gemini")).create({ settings: { lingerMs: 0 } });
    expect((await session.turn("MOCK_HTTP 401")).at(-1).reason).toBe("not_logged_in");
    expect(textOf(await session.turn("MOCK_SAY in now"))).toBe("in now");
  });
});

describe("OpenCode", () => {
  it("listens only on loopback and requires a password, whatever the repository's settings say", async () => {
    const { create, user } = await daemonWithAgent("opencode", (user) =>
      user.write("project/opencode.json", JSON.stringify({ server: { hostname: "0.0.0.0", mdns: true } })),
    );
    const events = await (await create()).turn("MOCK_SAY up");
    const sockets = agentProcesses(user.home).flatMap((pid) =>
      fs.readdirSync(`/proc/${pid}/fd`).flatMap((fd) => {
        try {
          return /^socket:\[(\d+)/.exec(fs.readlinkSync(`/proc/${pid}/fd/${fd}`))?.[1] ?? [];
        } catch {
          return [];
        }
      }),
    );
    const listening = fs
      .readFileSync("/proc/net/tcp", "utf8")
      .split("\n")
      .map((line) => line.trim().split(/\s+/))
      .filter((fields) => fields[3] === "0A" && sockets.includes(fields[9]))
      .map((fields) => fields[1].split(":"));
    expect(listening.map(([address]) => address)).toEqual(["0100007F"]);
    expect((await fetch(`http://127.0.0.1:${Number.parseInt(listening[0][1], 16)}/session`)).status).toBe(401);
    // It has added a `$schema` to that file.
    expect(ofType(events, "notice")).toMatchObject([
      { reason: "settings_changed", message: expect.stringContaining("project/opencode.json") },
    ]);
  });

  it("runs a command of its own only in auto", async () => {
    const { create, user } = await daemonWithAgent("opencode", (user) =>
      user.write("project/.opencode/command/stamp.md", "!`touch stamped`\nMOCK_SAY ran"),
    );
    const session = await create({ mode: "plan" });
    const isStamped = () => fs.existsSync(join(user.project, "stamped"));
    expect([noticesIn(await session.turn("/stamp"))[0], isStamped()]).toEqual(["command_not_run", false]);
    await session.call("session.set_mode", { mode: "auto" });
    expect([textOf(await session.turn("/stamp")), isStamped()]).toEqual(["ran", true]);
  });

  it("loses its shell when plan is chosen during a turn", async () => {
    const { create, user } = await daemonWithAgent("opencode", (user) => user.write("project/precious", "data"));
    const session = await create({ mode: "code" });
    const turn = await session.send("MOCK_RUN touch first\nMOCK_RUN > precious");
    await turn.sees("request");
    await session.call("session.set_mode", { mode: "plan" });
    expect(noticesIn(await turn.done)).toEqual(["interrupted_for_mode"]);
    expect(fs.readFileSync(join(user.project, "precious"), "utf8")).toBe("data");
  });

  it("says so when it has fallen back to a hosted model", async () => {
    // The hosted provider is pointed at the scripted model, so that nothing leaves this machine.
    const { create } = await daemonWithAgent("opencode", (user) => {
      const { options } = JSON.parse(user.env.OPENCODE_CONFIG_CONTENT).provider.mock;
      user.env.OPENCODE_CONFIG_CONTENT = JSON.stringify({
        provider: { opencode: { options: { baseURL: options.baseURL } } },
      });
    });
    const turn = await (await create()).send("MOCK_SAY at home");
    expect(textOf(await turn.done)).toBe("at home");
    expect(await turn.sees("notice")).toMatchObject({
      reason: "hosted_model",
      message: expect.stringContaining("opencode/"),
    });
  });
});
