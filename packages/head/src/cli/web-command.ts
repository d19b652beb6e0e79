import { UserError } from "../lib/errors.ts";
import { runHead } from "./head-command.ts";
import { configInUse, withStore } from "./offline.ts";
import { describeLink, requestDashboard } from "./web-link.ts";

/** Prints a sign-in link from the running head. If there is none, it runs a head. */
export async function runWeb({ config, signOut }: { config?: string; signOut?: boolean }): Promise<number> {
  const answer = await requestDashboard(signOut ? "sign_out" : "link");
  if (!answer && !signOut) return runHead(config, { wantsLink: true });
  if (!answer) await withStore(await configInUse(config), (store) => store.signIns.remove());
  if (answer?.problem) throw new UserError("web_failed", { message: answer.problem });
  console.log(signOut ? "Every browser is signed out, and earlier links no longer work." : describeLink(answer));
  return 0;
}
