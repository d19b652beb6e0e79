import { homeFolder } from "../lib/paths.ts";
import { askHead } from "../platforms/terminal/socket.ts";

const PATIENCE_MS = 30_000;

/** Returns nothing when no head is running. */
export async function askDashboard(
  wish: "link" | "offer" | "sign_out",
): Promise<{ link?: string; problem?: string } | undefined> {
  const answer = await askHead(homeFolder(), { type: "web", wish }, PATIENCE_MS);
  return answer?.type === "web" ? answer : undefined;
}

export function describeLink({ link, problem = "" }: { link?: string; problem?: string } = {}): string {
  return link ? `Open the dashboard with this link. It works once, for an hour:\n\n  ${link}\n` : problem;
}
