import fs from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { ensureBuilt } from "../../scripts/bundle.mjs";
import { daemonsIn } from "../support/account.ts";
import { connectDaemon } from "../support/daemon.ts";
import { FARHAND, ROOT } from "../support/places.ts";
import { describeWith } from "../support/requirements.ts";
import { openTerminal } from "../support/tmux.ts";
import { account, eventually, farhand, launch, launchFarhand, scriptedModel, startHead } from "../support/world.ts";

async function withModel() {
  const model = await scriptedModel();
  return { model, user: account(model.env) };
}

describe("farhand chat, piped", () => {
  it("works with no config, answers buttons by number, and finds its session again", async () => {
    const { user } = await withModel();
    const first = await farhand(
      user,
      ["chat"],
      "/start local .\r\nMOCK_SAY 1. a\\n\\n\u001b[2Jb\r\n\r\nMOCK_RUN echo ran\r\n",
    );
    expect(first.code).toBe(0);
    expect(first.stdout).toMatch(
      /^Started \S+ in local:\S+\/project\n.*\n1\. a\n\n\\u001b\[2Jb\n\n✓ Done.*echo ran\n\n\[1\] Allow {3}\[2\] Deny/s,
    );
    const second = await farhand(user, ["chat"], "1\nMOCK_HISTORY");
    expect(second.stdout).toMatch(/Allowed by tester\n\nTool said: ran\n.*prompts=3/s);
    expect(await farhand(user, ["chat"], "/mode fast\n/status\n")).toMatchObject({
      code: 1,
      stdout: expect.stringContaining("is idle"),
    });
  });

  it("sends nothing to the old session after a /start that fails", async () => {
    const { user, model } = await withModel();
    const script =
      "/strat local .\n/start local .\n/start local ./typo\nMOCK_SAY misdirected\n/start local .\nMOCK_SAY delivered\n";
    const { code, stdout, stderr } = await farhand(user, ["chat"], script);
    expect(stderr).toMatch(/Did you mean \/start\?.*no folder.*Not sent: MOCK_SAY misdirected/s);
    expect([code, model.timesBegun("misdirected"), stdout.includes("delivered")]).toEqual([1, 0, true]);
  });

  it("says how to install a missing agent, and finds it once it is installed", async () => {
    const { user } = await withModel();
    const elsewhere = join(user.home, "elsewhere");
    fs.mkdirSync(elsewhere);
    fs.renameSync(join(user.bin, "claude"), join(elsewhere, "claude"));
    user.env.PATH = user.bin;
    const { code, stderr } = await farhand(user, ["chat"], "/start local .\n");
    expect(code).toBe(1);
    expect(stderr).toMatch(/Claude Code is not installed.*npm install -g @anthropic-ai\/claude-code/s);
    expect(stderr).toContain("Looked in ~/bin, ~/.local/bin");
    user.env.PATH = `${elsewhere}:${user.bin}`;
    expect((await farhand(user, ["chat"], "/start local .\nMOCK_SAY found\n")).stdout).toContain("found\n");
  });
});

describe("farhand run", () => {
  it("prints only the answer, and reports the outcome in its exit code", async () => {
    const { user } = await withModel();
    user.env.CLAUDE_CODE_MAX_RETRIES = "0";
    expect(await farhand(user, ["run", "local", ".", "MOCK_SAY **as** written"])).toEqual({
      code: 0,
      stdout: "**as** written\n",
      stderr: "",
    });
    const json = await farhand(
      user,
      ["run", "local", ".", "-", "--json", "--claude", "--model", "m1"],
      "/ls\nMOCK_HISTORY",
    );
    expect(JSON.parse(json.stdout)).toMatchObject({
      outcome: "result",
      text: "model=m1 prompts=1 images=0",
      usage: { outputTokens: 20 },
    });
    const failed = await farhand(user, ["run", "local", ".", "MOCK_HTTP 401", "--json"]);
    expect([failed.code, JSON.parse(failed.stdout).error.reason]).toEqual([1, "not_logged_in"]);
    expect(await farhand(user, ["run", "local", "./nowhere", "hi"])).toMatchObject({
      code: 1,
      stdout: "",
      stderr: expect.stringContaining("no folder"),
    });
    expect((await farhand(user, ["run", "local", "."])).code).toBe(2);
  });

  it("reports a session that could not start in its JSON", async () => {
    const { code, stdout, stderr } = await farhand(account(), ["run", "nowhere", ".", "hi", "--json"]);
    expect(code).toBe(1);
    expect(JSON.parse(stdout)).toEqual({
      text: "",
      outcome: "error",
      error: { reason: "not_started", message: expect.stringMatching(/^\w.*nowhere/) },
      declined: 0,
    });
    expect(stderr).toMatch(/^⚠️ .*nowhere/);
  });

  it("expands a custom command", async () => {
    const { user } = await withModel();
    user.write("project/.farhand/commands/greet.md", "MOCK_SAY hello $ARGUMENTS");
    expect((await farhand(user, ["run", "local", ".", "/greet Ada"])).stdout).toBe("hello Ada\n");
  });

  it("asks for a restart when the running head is of release 0.1.0", async () => {
    const user = account();
    // That release welcomes a terminal without capabilities, and ignores a call.
    const oldHead = createServer((socket) => {
      socket.once("data", () => socket.write(`${JSON.stringify({ type: "welcome", chat: "1" })}\n`));
      socket.on("error", () => {});
    }).listen(join(user.farhandHome, "head.sock"));
    onTestFinished(() => {
      oldHead.close();
    });
    expect(await farhand(user, ["run", "local", ".", "hi"])).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/older version.*\/restart/s),
    });
  });

  it("takes a prompt of 1 MiB, and refuses one byte more", async () => {
    const { user } = await withModel();
    const agent = { command: process.execPath, args: [join(ROOT, "tests/support/faulty-agent.mjs")] };
    user.write(".farhand/config.yaml", JSON.stringify({ agents: { claude: agent } }));
    const prompt = "é".repeat(2 ** 19);
    expect((await farhand(user, ["run", "local", ".", "-"], prompt)).stdout.startsWith(`echo ${prompt} from`)).toBe(
      true,
    );
    expect(await farhand(user, ["run", "local", ".", "-"], `${prompt}x`)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("larger than 1 MiB"),
    });
  });

  it("declines approvals without a terminal, and stops the turn on Ctrl-C", async () => {
    const { user, model } = await withModel();
    const declined = await farhand(user, ["run", "local", ".", "MOCK_RUN touch made"]);
    expect(declined).toMatchObject({
      stdout: "Tool said: The user denied this.\n",
      stderr: expect.stringContaining("--mode auto"),
    });
    expect(fs.existsSync(join(user.project, "made"))).toBe(false);
    const running = launchFarhand(user, "run", "local", ".", "MOCK_WORDS 10 never");
    await eventually(() => expect(model.timesBegun("never")).toBe(1));
    expect((await running.kill("SIGINT")).code).toBe(130);
  });

  it("continues after the temporary head of another run stops", async () => {
    const { user, model } = await withModel();
    const first = launchFarhand(user, "run", "local", ".", "MOCK_WORDS 2 first");
    await eventually(() => expect(model.timesBegun("first")).toBe(1));
    const second = launchFarhand(user, "run", "local", ".", "MOCK_WORDS 4 second");
    await eventually(() => expect(model.timesBegun("second")).toBe(1));
    model.openGate("first");
    expect(await first.ended).toMatchObject({ code: 0, stdout: "word0 word1\n" });
    model.openGate("second");
    expect(await second.ended).toMatchObject({ code: 0, stdout: "word0 word1 word2 word3\n" });
  });
});

describe("farhand head", () => {
  it("takes over from a temporary head and refuses a second head, even with a long home path", async () => {
    const { user, model } = await withModel();
    user.env.FARHAND_HOME = join(user.home, "a-long-name-".repeat(12));
    fs.symlinkSync(user.farhandHome, user.env.FARHAND_HOME);
    const run = launchFarhand(user, "run", "local", ".", "MOCK_WORDS 2 gate");
    await eventually(() => expect(model.timesBegun("gate")).toBe(1));
    const head = await startHead(user);
    model.openGate("gate");
    expect(await run.ended).toMatchObject({ code: 0, stdout: "word0 word1\n" });
    expect(await farhand(user, ["head"])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`(pid ${head.child.pid})`),
    });
    expect(["head.sock", "farhand.db"].map((name) => fs.statSync(join(user.farhandHome, name)).mode & 0o777)).toEqual([
      0o600, 0o600,
    ]);
    expect((await head.kill()).code).toBe(0);
  });

  it("replaces a daemon of another build only once it is idle", async () => {
    const { user, model } = await withModel();
    const program = fs.readFileSync(join(await ensureBuilt(), "daemon.cjs"), "utf8");
    const older = user.write("older.cjs", program.replace(/FARHAND_BUILD="\w+"/, 'FARHAND_BUILD="older"'));
    const { pid, socket } = JSON.parse((await launch(process.execPath, [older, "start"], user).ended).stdout);
    const session = await connectDaemon(socket, user).create();
    const busy = await session.send("MOCK_WORDS 2 gate");
    await busy.sees("partial");
    expect((await farhand(user, ["run", "local", ".", "MOCK_SAY beside it"])).stdout).toBe("beside it\n");
    expect(daemonsIn(user.farhandHome)[0].pid).toBe(pid);
    model.openGate("gate");
    expect((await busy.done).at(-1).type).toBe("result");
    expect((await farhand(user, ["run", "local", ".", "MOCK_SAY after it"])).stdout).toBe("after it\n");
    expect(daemonsIn(user.farhandHome)[0].pid).not.toBe(pid);
  });
});

describeWith(["throwaway accounts"], "a machine that answers under another host name", () => {
  it("continues the conversation on the new host, without repeating it on the first", async () => {
    const { user, model } = await withModel();
    const chatOn = (host: string, input: string) => {
      const script = `echo ${host} > /proc/sys/kernel/hostname && exec "$@"`;
      const chat = launch("unshare", ["--uts", "sh", "-c", script, "sh", process.execPath, FARHAND, "chat"], user);
      chat.child.stdin?.end(input);
      return chat.ended;
    };
    const [, name] =
      /Started (\S+)/.exec((await chatOn("login1", "/start local ~/project\nMOCK_SAY one\n")).stdout) ?? [];
    const moved = await chatOn("login2", "MOCK_HISTORY\n1\n");
    expect(moved.stderr).toMatch(/local now answers as login2, and this session is on login1.*\[1\] Continue/s);
    expect(moved.stdout).toContain("prompts=2 images=0");
    expect(model.timesBegun("MOCK_HISTORY")).toBe(1);
    const back = await chatOn("login1", `/resume ${name}\nMOCK_SAY two\n`);
    expect(back.stdout.match(/^(one|two)$/gm)).toEqual(["two"]);
  });
});

describeWith(["tmux"], "in a terminal", () => {
  it("`farhand` opens the chat, streams a reply, and stops it on Ctrl-C", async () => {
    const { user } = await withModel();
    const terminal = openTerminal(user, user.project, [process.execPath, FARHAND]);
    await terminal.shows("Try: /start local .");
    terminal.type("/start local .");
    await terminal.shows("Send a message to begin.");
    terminal.type("MOCK_WORDS 40 never");
    await terminal.shows("word19");
    terminal.press("C-c");
    await terminal.shows("Stopped.");
    terminal.type("MOCK_RUN echo $((6*7))");
    await terminal.shows("[1] Allow");
    terminal.type("1");
    const screen = await terminal.shows("✓ Done");
    expect(screen.match(/word0 |Tool said: 42|⏳/g)).toEqual(["word0 ", "Tool said: 42"]);
    terminal.press("C-d");
    await terminal.shows("exit code 0");
  });

  it("keeps a paste in one message until Enter, and takes y for Allow", async () => {
    const { user, model } = await withModel();
    const terminal = openTerminal(user, user.project, [process.execPath, FARHAND]);
    await terminal.shows("Try: /start local .");
    terminal.type("/start local .");
    terminal.paste("MOCK_RUN echo $((6*7))\n\n/stop\nthe last line");
    terminal.type(" and more");
    await terminal.shows("[1] Allow");
    terminal.type("y");
    await terminal.shows("Tool said: 42");
    expect(model.timesBegun("\n\n/stop\nthe last line and more")).toBe(1);
  });

  it("`farhand run` asks for approval, accepts only a choice, and ends on Ctrl-C", async () => {
    const { user } = await withModel();
    const terminal = openTerminal(user, user.project, [
      process.execPath,
      FARHAND,
      "run",
      "local",
      ".",
      "MOCK_RUN touch made",
    ]);
    await terminal.shows("Allow for this session\n\n>");
    terminal.type("maybe");
    await terminal.shows("Give the number of a choice.\n>");
    terminal.press("C-c");
    await terminal.shows("exit code 130");
    expect(fs.existsSync(join(user.project, "made"))).toBe(false);
  });

  it("`farhand run` offers an installed agent in place of an unknown one", async () => {
    const { user } = await withModel();
    const command = [process.execPath, FARHAND, "run", "local", ".", "MOCK_SAY recovered", "--cli", "nosuch"];
    const terminal = openTerminal(user, user.project, command);
    await terminal.shows("[1] Start with Claude Code");
    terminal.type("1");
    expect(await terminal.shows("exit code 0")).toContain("recovered");
  });

  it("the demo is labelled as one, and runs the real CLI through an approval", async () => {
    const user = account();
    const terminal = openTerminal(user, ROOT, [process.execPath, "--import", "tsx", "tests/demo/demo.ts"]);
    await terminal.shows("DEMO");
    await terminal.shows("/sign-in#");
    await terminal.shows("Try: /start local .");
    terminal.type("/start local .");
    await terminal.shows("Send a message to begin.");
    terminal.type("Please run the tests");
    await terminal.shows("[1] Allow");
    terminal.type("1");
    await terminal.shows("3 passed");
    terminal.press("C-d");
    await terminal.shows("exit code 0");
    expect(fs.readdirSync(user.farhandHome)).toEqual([]);
  });
});
