import { homedir } from "node:os";
import { join } from "node:path";
import { type AgentDriver, MAX_CONVERSATIONS } from "../driver.ts";
import { readPages } from "../pages.ts";
import { queryAgent } from "../rpc-peer.ts";
import { CODEX } from "./identity.ts";
import { CodexProcess } from "./process.ts";
import { CLIENT_NAME, hasAccount, initialize, modelsOf, SERVER_ARGS } from "./thread.ts";
import { Threads } from "./wire.ts";

export const codexDriver: AgentDriver = {
  ...CODEX,
  layout: { skills: ".agents/skills", instructions: "AGENTS.md" },
  settingsFiles: ({ env }) => [join(env.CODEX_HOME ?? join(env.HOME ?? homedir(), ".codex"), "config.toml")],
  start: (launch, host) => new CodexProcess(launch, host),
  // Without `--no-daemon`, Codex's own daemon keeps the conversation locked after the terminal has closed.
  terminalArgs: (conversationId) => ["resume", "--no-daemon", conversationId],

  isLoggedIn: (command) => queryAgent(command, SERVER_ARGS, (peer) => initialize(peer).then(() => hasAccount(peer))),

  listModels: (command) =>
    queryAgent(command, SERVER_ARGS, async (peer) => {
      await initialize(peer);
      return (await modelsOf(peer)).map(({ model, displayName }) => ({ name: model, title: displayName }));
    }),

  listConversations: (command) =>
    queryAgent(command, SERVER_ARGS, async (peer) => {
      await initialize(peer);
      // Codex cannot filter out the threads that Farhand created, and they may fill whole pages.
      const threads = await readPages(async (cursor) => {
        const wanted = { sortKey: "updated_at", limit: MAX_CONVERSATIONS, modelProviders: [], cursor };
        const { data, nextCursor } = await peer.call("thread/list", wanted, Threads);
        return { data: data.filter(({ originator }) => originator !== CLIENT_NAME), nextCursor };
      }, MAX_CONVERSATIONS);
      return threads.map(({ id, cwd, name, preview, updatedAt }) => ({
        conversationId: id,
        path: cwd,
        title: name ?? preview,
        updatedAt: updatedAt * 1000,
      }));
    }),
};
