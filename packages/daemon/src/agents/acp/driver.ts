import type { AgentCommand, AgentDriver } from "../driver.ts";
import { readPages } from "../pages.ts";
import { query, type RpcPeer } from "../rpc-peer.ts";
import { Conversation, failureOf, greet } from "./conversation.ts";
import { AcpProcess } from "./process.ts";
import { type AcpProfile, prepared } from "./profile.ts";
import { type Capabilities, SessionList } from "./wire.ts";

/** The one driver for every agent that speaks the Agent Client Protocol. */
export function acpDriver(profile: AcpProfile): AgentDriver {
  const ask = <T>(command: AgentCommand, questions: (peer: RpcPeer, can: Capabilities) => Promise<T>): Promise<T> =>
    query(...prepared(profile, command), async (peer) => questions(peer, await greet(peer, profile)));
  return {
    settingsFiles: () => [],
    listModels: (command) =>
      ask(command, async (peer) => [...(await Conversation.begin(peer, profile, command.cwd)).model.choices]),
    isLoggedIn: (command) =>
      ask(command, (peer) => Conversation.begin(peer, profile, command.cwd)).then(
        () => true,
        (error: unknown) => {
          const outcome = failureOf(profile, error);
          if (outcome.type === "error" && outcome.reason === "not_logged_in") return false;
          throw error;
        },
      ),
    listConversations: (command) =>
      ask(command, async (peer, { sessionCapabilities }) => {
        if (!sessionCapabilities?.list) return [];
        // The protocol sets no order, so the newest may be on any page.
        const sessions = await readPages(async (cursor) => {
          const { sessions: data, nextCursor } = await peer.call("session/list", { cursor }, SessionList);
          return { data, nextCursor };
        });
        return sessions.map(({ sessionId, cwd, title = "", updatedAt = "" }) => ({
          sdkSessionId: sessionId,
          path: cwd,
          title,
          updatedAt: Date.parse(updatedAt) || 0,
        }));
      }),
    ...profile,
    start: (launch, host) => new AcpProcess({ profile, launch, host }),
  };
}
