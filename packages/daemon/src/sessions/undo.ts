import { RpcError, type UndoPlan } from "@farhand/protocol";
import type { UndoRequest } from "../undo/revert.ts";
import type { Session } from "./session.ts";

const MAX_LISTED_FILES = 50;

/** Reverts a turn's file changes, or only plans that. The agent is told about a revert with its next message. */
export async function undo(session: Session, request: UndoRequest): Promise<UndoPlan> {
  if (session.isBusy || session.hasBackgroundWork) {
    throw new RpcError("session_busy", "The agent is still working.", "Wait for it, or /stop it first.");
  }
  const plan = await session.history.revert(request);
  if (request.planId === undefined || plan.files.length === 0) return plan;
  const named = plan.files.slice(0, MAX_LISTED_FILES).map(({ path }) => JSON.stringify(path));
  const files = named.join(", ") + (plan.files.length > MAX_LISTED_FILES ? " and more" : "");
  const verb = request.redo ? "restored" : "undone";
  const news = `[The user has ${verb} the file changes of one of your turns, in: ${files}. Read these again before you rely on them.]`;
  session.record({ news: [...(session.state.news ?? []), news].slice(-MAX_LISTED_FILES) });
  return plan;
}
