import type { CommandContext } from "../../app/command.ts";
import type { Inline, Reply } from "../../chat/reply.ts";
import { advice, bold, code, lines, paragraph, say } from "../../chat/reply.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import type { CreatedSession } from "../create.ts";
import { placeOf } from "../describe.ts";
import { MODE_MEANINGS, modeName } from "../modes.ts";
import { attachSession, getSessionChat } from "../operations/lifecycle.ts";
import { getCurrentSession } from "../operations/queries.ts";

interface EnterOptions {
  /** In a thread of its own, where the chat has threads. */
  readonly inThread?: boolean;
  /** The chat's present session is about to be destroyed. */
  readonly replaces?: boolean;
}

/** Puts the chat, or a new thread of it, in a session that has just been created. */
export async function enterSession(
  context: CommandContext,
  created: CreatedSession,
  options: EnterOptions = {},
): Promise<Reply> {
  const { id: sessionId, name } = created.session;
  const ownChat = await context.call(getSessionChat, { sessionId });
  const thread = ownChat ?? (options.inThread ? await context.openThread(name) : undefined);
  const earlier = thread || options.replaces ? undefined : await context.call(getCurrentSession, {});
  const reply = renderStarted(created, earlier);
  if (thread) await context.tell(thread, reply);
  await context.call(attachSession, { sessionId, thread });
  if (ownChat) return { ...say("Started ", bold(name), "."), opens: sessionId };
  return thread ? say("Started ", bold(name), " in its own thread.") : reply;
}

function renderStarted(
  { session, agentTitle, worktree, warnings }: CreatedSession,
  earlier: Session | undefined,
): Reply {
  const { name, mode, model } = session;
  const rows: Inline[][] = [
    ["Started ", bold(name), " in ", code(placeOf(session))],
    [agentTitle, model !== null && ` (${model})`, `, mode ${modeName(mode)}: ${MODE_MEANINGS[mode]}.`],
  ];
  if (worktree) {
    rows.push(["Its branch is ", code(worktree.branch), ". /worktree merges it into ", code(worktree.base), "."]);
  }
  const nextStep = session.conversation_id
    ? paragraph("It continues the same conversation.")
    : paragraph("Send a message to begin.", earlier && ` ${earlier.name} is kept; /resume goes back to it.`);
  return { body: [lines(rows), nextStep, ...warnings.map((warning) => advice(`⚠️ ${warning}`))] };
}
