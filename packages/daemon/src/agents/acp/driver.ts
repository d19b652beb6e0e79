import type { AgentCommand, AgentDriver } from "../driver.ts";
import { readPages } from "../pages.ts";
import { queryAgent, type RpcPeer } from "../rpc-peer.ts";
import { request } from "./calls.ts";
import { AcpProcess } from "./process.ts";
import { type AcpProfile, prepareCommand } from "./profile.ts";
import { AcpSession, failureOf, initialize } from "./session.ts";
import { type Capabilities, SessionList } from "./wire.ts";

/** The one driver for every agent that speaks the Agent Client Protocol. */
export function acpDriver(profile: AcpProfile): AgentDriver {
  const withAgent = <T>(
    command: AgentCommand,
    work: (peer: RpcPeer, capabilities: Capabilities) => Promise<T>,
  ): Promise<T> =>
    queryAgent(...prepareCommand(profile, command), async (peer) => work(peer, await initialize(peer, profile)));
  return {
    settingsFiles: () => [],
    listModels: (command) =>
      withAgent(command, async (peer) => [...(await AcpSession.create(peer, profile, command.cwd)).model.choices]),
    isLoggedIn: (command) =>
      withAgent(command, (peer) => AcpSession.create(peer, profile, command.cwd)).then(
        () => true,
        (error: unknown) => {
          const outcome = failureOf(profile, error);
          if (outcome.type === "error" && outcome.reason === "not_logged_in") return false;
          throw error;
        },
      ),
    listConversations: (command) =>
      withAgent(command, async (peer, { sessionCapabilities }) => {
        if (!sessionCapabilities?.list) return [];
        // ACP does not specify an order, so the newest session may be on any page.
        const sessions = await readPages(async (cursor) => {
          const { sessions: data, nextCursor } = await request(peer, "session/list", { cursor }, SessionList);
          return { data, nextCursor };
        });
        return sessions.map(({ sessionId, cwd, title = "", updatedAt = "" }) => ({
          conversationId: sessionId,
          path: cwd,
          title,
          updatedAt: Date.parse(updatedAt) || 0,
        }));
      }),
    ...profile,
    start: (launch, host) => new AcpProcess({ profile, launch, host }),
  };
}
