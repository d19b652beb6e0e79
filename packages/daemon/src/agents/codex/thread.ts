import * as z from "zod";
import { VERSION } from "../../build.ts";
import { type AgentLaunch, DEFAULT_MODEL } from "../driver.ts";
import { failure, TurnFailure } from "../messages.ts";
import { readPages } from "../pages.ts";
import { AgentRpcError, type RpcPeer } from "../rpc-peer.ts";
import { ASK_ABOUT_EVERY_COMMAND } from "./commands.ts";
import { CODEX } from "./identity.ts";
import { Account, Models, OpenedThread, Settings } from "./wire.ts";

export const SERVER_ARGS = ["app-server"];
export const CLIENT_NAME = "farhand";

/**
 * Codex asks about everything, and the daemon's policy answers. Codex's sandbox is disabled: it cannot start where user
 * namespaces are off, and it would cut an approved command off from the network and the GPUs.
 */
export const TURN_OPTIONS = {
  approvalPolicy: "untrusted",
  approvalsReviewer: "user",
  sandboxPolicy: { type: "dangerFullAccess" },
};

export type Thread = z.infer<typeof OpenedThread> & { readonly isCopy?: boolean };

export async function initialize(peer: RpcPeer): Promise<void> {
  const client = { clientInfo: { name: CLIENT_NAME, version: VERSION }, capabilities: { experimentalApi: true } };
  await peer.call("initialize", client, z.unknown());
  peer.notify("initialized");
}

export async function hasAccount(peer: RpcPeer): Promise<boolean> {
  const { account, requiresOpenaiAuth } = await peer.call("account/read", {}, Account);
  if (!requiresOpenaiAuth || account) return true;
  // If its config has an error, Codex answers for its default provider. This call then fails and names the error.
  await peer.call("config/read", {}, z.unknown());
  return false;
}

export function modelsOf(peer: RpcPeer): Promise<z.infer<typeof Models>["data"]> {
  return readPages((cursor) => peer.call("model/list", { cursor }, Models));
}

export async function openThread(peer: RpcPeer, { cwd, mode, conversationId }: AgentLaunch): Promise<Thread> {
  if (!(await hasAccount(peer))) throw new TurnFailure(failure(CODEX, "not_logged_in"));
  // If a thread is opened with more rights than these, Codex marks the folder as trusted in the user's config. Each
  // turn sets its own rights.
  const options = {
    cwd,
    approvalPolicy: "untrusted",
    sandbox: "read-only",
    config: {
      // Codex never asks about input to an interactive shell, and a shell opened in `auto` could outlive that mode.
      "features.unified_exec_tty": false,
      ...(mode === "auto" ? {} : { ...ASK_ABOUT_EVERY_COMMAND, mcp_servers: await askAboutEveryTool(peer, cwd) }),
    },
  };
  if (!conversationId) return peer.call("thread/start", options, OpenedThread);
  const resumeOptions = { ...options, threadId: conversationId, excludeTurns: true };
  try {
    return await peer.call("thread/resume", resumeOptions, OpenedThread);
  } catch (error) {
    if (!(error instanceof AgentRpcError)) throw error;
    if (/active writer/.test(error.message)) {
      return { ...(await peer.call("thread/fork", resumeOptions, OpenedThread)), isCopy: true };
    }
    if (/no rollout found|invalid (thread|session) id/i.test(error.message)) {
      throw new TurnFailure(failure(CODEX, "conversation_missing"));
    }
    throw error;
  }
}

/** Builds settings for one thread that require approval for every MCP tool, whatever the user's config allows. */
async function askAboutEveryTool(peer: RpcPeer, cwd: string): Promise<object> {
  const { mcp_servers: servers = {} } = (await peer.call("config/read", { cwd }, Settings)).config;
  const asking = Object.entries(servers).map(([server, { tools = {} }]) => {
    const named = Object.keys(tools).map((tool) => [tool, { approval_mode: "prompt" }]);
    return [server, { default_tools_approval_mode: "prompt", tools: Object.fromEntries(named) }];
  });
  return Object.fromEntries(asking);
}

/**
 * Every turn must name its model and reasoning effort. An effort is reused only for the model that it was set for (the
 * thread's or the default one), since another model may not support it.
 */
export async function resolveModel(
  peer: RpcPeer,
  chosen: string | undefined,
  thread: Thread,
  cwd: string,
): Promise<{ model: string; reasoning_effort: string | null }> {
  const asOpened = { model: thread.model, reasoning_effort: thread.reasoningEffort ?? null };
  if (chosen === undefined || chosen === thread.model) return asOpened;
  const { config } = await peer.call("config/read", { cwd }, Settings);
  const defaultModel = config.model ?? (await modelsOf(peer)).find(({ isDefault }) => isDefault)?.model ?? thread.model;
  const model = chosen === DEFAULT_MODEL ? defaultModel : chosen;
  if (model === thread.model) return asOpened;
  return { model, reasoning_effort: model === defaultModel ? (config.model_reasoning_effort ?? null) : null };
}
