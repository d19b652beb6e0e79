import fs from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import type { Account } from "../support/account.ts";
import { AGENTS, type AgentName, installAgent } from "../support/agents.ts";
import { agentProcesses } from "../support/processes.ts";
import { describeWith } from "../support/requirements.ts";
import { startMachine } from "../support/sshd.ts";
import { labelsOf, prepareBot } from "../support/telegram-chat.ts";
import type { Message } from "../support/telegram-emulator.ts";
import { openTerminal } from "../support/tmux.ts";
import { scriptedModel, startHead } from "../support/world.ts";

const lineIn = ({ text }: Message) => text.split("\n\n")[1];

/** Runs the hand-off command as a user would, and sends the agent a message. */
async function talkInTerminal(user: Account, name: AgentName, line: string, word: string) {
  const terminal = openTerminal(user, user.home, ["bash", "-c", line]);
  await terminal.shows(AGENTS[name].terminal.ready);
  await terminal.enter(`${word} MOCK_WORDS 3`, "word0 word1 word2");
  return terminal;
}

async function botWith(name: AgentName) {
  const model = await scriptedModel();
  const { user, ada } = await prepareBot();
  const folder = join(user.home, "ada's $project");
  fs.mkdirSync(folder);
  installAgent(user, name, model.url);
  user.write(".bash_profile", `export PATH=${user.env.PATH}\n`);
  for (const [path, content] of Object.entries(AGENTS[name].terminal.files(folder))) user.append(path, content);
  await startHead(user);
  return {
    model,
    user,
    ada,
    folder,
    begin: `cd "ada's \\$project" && ${name}${name === "codex" ? " --no-daemon" : ""}`,
  };
}

describeWith(["tmux"], "between chat and the agents' own terminals", () => {
  it.each(["claude", "codex", "gemini", "opencode"] as const)(
    "%s: adopts a conversation, hands it off, and afterwards knows what was said in the terminal",
    async (name) => {
      const { model, user, ada, folder, begin } = await botWith(name);
      await (await talkInTerminal(user, name, begin, "okapi")).quit();

      const list = await ada.ask("/adopt", "Which conversation");
      expect(list.text).toMatch(new RegExp(`\\n${name}, \\d+ (s|min) ago, in `));
      expect([labelsOf(list).length, list.text.endsWith(folder)]).toEqual([1, true]);
      ada.press(list, labelsOf(list)[0]);
      await ada.sees("It continues the same conversation");
      await ada.ask("MOCK_SAY tapir", /^tapir.*✓ Done/ms);
      expect(model.lastRequest()).toContain("okapi");
      await ada.ask("/adopt", "There is no conversation");
      ada.press(list, labelsOf(list)[0]);
      await ada.sees("That conversation is now");

      const line = lineIn(await ada.ask("/handoff", "Released"));
      expect(agentProcesses(user.home)).toEqual([]);
      const terminal = openTerminal(user, user.home, ["bash", "-c", line]);
      await terminal.shows("tapir");
      await terminal.shows(AGENTS[name].terminal.ready);
      await terminal.enter("quokka MOCK_HISTORY", "prompts=3");
      await terminal.quit();

      await ada.ask("MOCK_HISTORY", "prompts=4");
      expect(model.lastRequest()).toContain("quokka");
    },
    240_000,
  );

  it("codex: continues in a copy of a conversation that is still open in a terminal", async () => {
    const { model, user, ada, begin } = await botWith("codex");
    await talkInTerminal(user, "codex", begin, "okapi");
    const list = await ada.ask("/adopt", "Which conversation");
    ada.press(list, labelsOf(list)[0]);
    await ada.ask("MOCK_SAY tapir", /still open in a terminal.*tapir.*✓ Done/s);
    expect(model.lastRequest()).toContain("okapi");
  });
});

describeWith(["tmux", "sshd"], "the line that /handoff prints for an SSH machine", () => {
  it("opens the conversation there, through a jump host", async () => {
    const model = await scriptedModel();
    const machine = await startMachine({ env: model.env });
    const project = join(machine.home, "project");
    const settings = AGENTS.claude.terminal.files(project)[".claude.json"];
    await machine.run(`echo '${settings}' > .claude.json`);
    const peers = { gate: machine.peer, "gpu-1": { ...machine.peer, port: machine.directPort, proxy_jump: "gate" } };
    const { user, ada } = await prepareBot({ peers });
    const known = user.write(
      ".ssh/known_hosts",
      `${machine.knownHostsLine}[127.0.0.1]:${machine.directPort} ${machine.hostKey}\n`,
    );
    await startHead(user);
    await ada.ask("/start gpu-1 ~/project", "Started");
    await ada.ask("/handoff", "no conversation to hand off yet");
    await ada.ask("MOCK_WORDS 2 gate", "word0");
    await ada.ask("/handoff", "still working");
    model.openGate("gate");
    await ada.sees("✓ Done");

    const line = lineIn(await ada.ask("/handoff", "Released"));
    const at = `${machine.user}@127.0.0.1`;
    expect(line).toContain(
      `ssh -t -p ${machine.directPort} -i ${machine.keyFile} -J ${at}:${machine.peer.port} ${at} "cd `,
    );
    // OpenSSH finds its files by the account, and not by HOME.
    const config = user.write(
      ".ssh/config",
      `UserKnownHostsFile ${known}\nIdentityFile ${machine.keyFile}\nIdentitiesOnly yes\n`,
    );
    user.write("bin/ssh", `#!/bin/sh\nexec /usr/bin/ssh -F ${config} "$@"\n`);
    const terminal = openTerminal(user, user.home, ["bash", "-c", line]);
    await terminal.shows("word0 word1");
    await terminal.enter("quokka MOCK_HISTORY", "prompts=2");
    await terminal.quit();
    await ada.ask("MOCK_HISTORY", "prompts=3");
    expect(model.lastRequest()).toContain("quokka");
  });
});
