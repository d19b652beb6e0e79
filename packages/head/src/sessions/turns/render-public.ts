import { parsingMarkdown } from "../../chat/markdown/parse.ts";
import { makePublic, SEE_ELSEWHERE } from "../../chat/public.ts";
import { failure, paragraph, type Reply } from "../../chat/reply.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import type { Turn } from "../../db/repositories/turns.ts";
import type { Pausable } from "../../lib/pausable.ts";
import { renderRequest } from "./render-request.ts";
import { isOpenRequest, type TurnView, textOfItems } from "./view.ts";

/** Longer text is cut at the start, since an agent sums up at the end. */
const MAX_TEXT = 30_000;

interface PublicRenderContext {
  readonly turn: Pick<Turn, "id" | "chat" | "author" | "author_name">;
  readonly session: Pick<Session, "machine" | "host" | "path">;
  readonly problem: string | undefined;
  readonly parked: boolean;
  readonly isHeldUp: boolean;
}

/** A turn as one message for an issue's thread: what the agent said, and its oldest open request. */
export function* renderPublicTurn(
  view: TurnView,
  { turn, session, problem, parked, isHeldUp }: PublicRenderContext,
): Pausable<Map<string, Reply>> {
  const { id, chat, author, author_name } = turn;
  // A prompt from another platform was not meant to be published.
  if (author !== null && author.split(":")[0] !== chat.split(":")[0]) return new Map();
  const text = textOfItems(view.items);
  const said = yield* parsingMarkdown(text.slice(-MAX_TEXT));
  if (text.length > MAX_TEXT) said.unshift(paragraph("…"));
  const open = parked ? undefined : view.items.find(isOpenRequest);
  const rest = open ? publicRequest(renderRequest(open, id)) : describeStatus(view, problem, parked);
  if (isHeldUp && !view.started && !view.outcome) {
    said.push(paragraph("The agent is still waiting for an answer above. Comment one of the lines that it lists."));
  }
  const notify = author !== null && (open || view.outcome) ? { id: author, name: author_name ?? "" } : undefined;
  return new Map([["", makePublic({ ...rest, body: [...said, ...rest.body], notify }, session)]]);
}

/**
 * A stranger's text may be steering the agent, so "Allow for this session" is not offered. The diff is left out, as it
 * quotes the file.
 */
export function publicRequest(request: Reply): Reply {
  const actions = request.actions?.filter((row) => row.every(({ args }) => args.decision !== "allow_session"));
  const isApproval = actions?.length !== request.actions?.length;
  const body = request.body.filter((node) => !(isApproval && node.type === "code" && node.lang === "diff"));
  return { ...request, body, actions };
}

function describeStatus(
  { outcome, started, queuePosition }: TurnView,
  problem: string | undefined,
  parked: boolean,
): Reply {
  if (outcome?.type === "error") {
    return failure({ message: `The turn failed (${outcome.reason}).`, next: SEE_ELSEWHERE });
  }
  if (outcome) return { body: [], status: outcome.type === "result" ? "✓ Done" : "Stopped" };
  if (parked) return { body: [], status: "Continuing in another chat" };
  const doing = problem ? "Waiting for the machine" : !started && queuePosition ? "Queued" : "Working";
  return { body: [], status: `⏳ ${doing}`, live: true };
}
