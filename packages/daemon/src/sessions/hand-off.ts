import { basename } from "node:path";
import { quote, RpcError } from "@farhand/protocol";
import type { AgentCatalog } from "../agents/catalog.ts";
import type { Session } from "./session.ts";

/** Releases a session's conversation, and returns the shell command that continues it in a terminal on this machine. */
export async function handOff(session: Session, catalog: AgentCatalog): Promise<string> {
  const { cli: agentName, settings, path, conversationId } = session.state;
  if (!conversationId) {
    throw new RpcError("no_conversation", "There is no conversation to hand off yet.", "Send a message first.");
  }
  const { driver, executable, args, env } = await catalog.find(agentName, settings);
  if (!driver.terminalArgs) {
    const next = `The conversation's id is \`${conversationId}\`.`;
    throw new RpcError(
      "cannot_hand_off",
      `Farhand does not know how to resume a conversation of ${driver.title} in a terminal.`,
      next,
    );
  }
  await session.release();
  const agent = [executable, ...args, ...driver.terminalArgs(conversationId)].map(quote).join(" ");
  // `ssh HOST COMMAND` skips the start-up files in which the agent's PATH and keys are set. The C shells read theirs.
  const shell = env.SHELL && !basename(env.SHELL).endsWith("csh") ? env.SHELL : undefined;
  return `cd ${quote(path)} && ${shell ? `${quote(shell)} -lic ${quote(agent)}` : agent}`;
}
