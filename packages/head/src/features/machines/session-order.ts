import type { SessionInfo } from "@farhand/protocol";

type Activity = Pick<SessionInfo, "status" | "lastActivityAt">;

/** Sorts the busy sessions first, and then the most recently active. */
export function byActivity(a: Activity, b: Activity): number {
  return Number(b.status === "busy") - Number(a.status === "busy") || b.lastActivityAt.localeCompare(a.lastActivityAt);
}
