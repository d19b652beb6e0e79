import type { SessionInfo } from "@farhand/protocol";
import { DEFAULT_MODEL } from "../agents/driver.ts";
import type { Session } from "./session.ts";

export function toSessionInfo({ state, isBusy, hasBackgroundWork }: Session): SessionInfo {
  const { id, path, mode, conversationId, model, createdAt, lastActivityAt, grants, context } = state;
  return {
    sessionId: id,
    path,
    status: statusOf(isBusy, state.lastTurnFailed),
    mode,
    cliType: state.cli,
    sdkSessionId: conversationId ?? null,
    model: model === DEFAULT_MODEL ? null : (model ?? null),
    createdAt: new Date(createdAt).toISOString(),
    lastActivityAt: new Date(lastActivityAt).toISOString(),
    hasBackgroundWork,
    grants: grants.map(({ label }) => label),
    context,
  };
}

function statusOf(isBusy: boolean, lastTurnFailed: boolean): SessionInfo["status"] {
  if (isBusy) return "busy";
  return lastTurnFailed ? "error" : "idle";
}
