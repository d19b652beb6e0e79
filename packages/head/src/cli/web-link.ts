import { homeFolder } from "../lib/paths.ts";
import { requestFromHead } from "../platforms/terminal/socket.ts";
import type { DashboardAction } from "../platforms/terminal/wire.ts";

const TIMEOUT_MS = 30_000;

/** Returns nothing when no head is running. */
export async function requestDashboard(
  action: DashboardAction,
): Promise<{ link?: string; problem?: string } | undefined> {
  const answer = await requestFromHead(homeFolder(), { type: "web", wish: action }, TIMEOUT_MS);
  return answer?.type === "web" ? answer : undefined;
}

export function describeLink({ link, problem = "" }: { link?: string; problem?: string } = {}): string {
  return link ? `Open the dashboard with this link. It works once, and expires in one hour:\n\n  ${link}\n` : problem;
}
