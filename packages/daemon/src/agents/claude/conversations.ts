import { homedir } from "node:os";
import { join } from "node:path";
import * as z from "zod";
import type { Environment } from "../../host/login-environment.ts";
import type { AgentCommand, FoundConversation } from "../driver.ts";
import { firstUserMessage, newestHistories } from "../history-files.ts";
import { lenientArray } from "../lenient.ts";

const UserRows = lenientArray(
  z.object({
    type: z.literal("user"),
    isSidechain: z.literal(false),
    isMeta: z.literal(false).optional(),
    sessionId: z.string(),
    cwd: z.string(),
    entrypoint: z.string().default("cli"),
    message: z.object({
      content: z.union([z.string().transform((text) => [{ text }]), lenientArray(z.object({ text: z.string() }))]),
    }),
  }),
);

export function claudeFolder(env: Environment): string {
  return env.CLAUDE_CONFIG_DIR ?? join(env.HOME ?? homedir(), ".claude");
}

export async function listConversations({ env }: AgentCommand): Promise<FoundConversation[]> {
  const found: FoundConversation[] = [];
  for await (const { firstRows, updatedAt } of newestHistories(join(claudeFolder(env), "projects"))) {
    const rows = UserRows.parse(firstRows);
    const [first] = rows;
    const title = firstUserMessage(rows.flatMap(({ message }) => message.content.map(({ text }) => text)));
    if (first && title && !first.entrypoint.startsWith("sdk")) {
      found.push({ conversationId: first.sessionId, path: first.cwd, title, updatedAt });
    }
  }
  return found;
}
