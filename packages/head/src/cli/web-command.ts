import { UserError } from "../lib/errors.ts";
import { runHead } from "./head-command.ts";
import { configInUse, withStore } from "./offline.ts";
import { describeLink, requestDashboard } from "./web-link.ts";

/** Prints a link from the running head, or else runs one. */
export async function runWeb({ config, signOut }: { config?: string; signOut?: boolean }): Promise<number> {
  const answer = await requestDashboard(signOut ? "sign_out" : "link");
  if (!answer && !signOut) return runHead(config, { wantsLink: true });
  if (!answer) await withStore(await configInUse(config), (store) => store.signIns.remove());
  if (answer?.problem) throw new UserError("web_failed", { message: answer.problem });
  console.log(signOut ? "Every browser is signed out, and no earlier link works." : describeLink(answer));
  return 0;
}
