import type { Context } from "../../app/legacy.ts";
import { defineLegacyCommand } from "../../app/legacy.ts";
import type { Lifecycle } from "../../app/services.ts";
import { say } from "../../chat/reply.ts";
import { UserError } from "../../lib/errors.ts";

export const restart = defineLegacyCommand({
  name: "restart",
  group: "Farhand",
  summary: "Restart the head",
  details: "It reads the config anew, and runs the version that is installed. Work on the machines goes on.",
  adminOnly: true,
  async run(context) {
    const lifecycle = lifecycleOf(context);
    await lifecycle.checkConfig(context.chat);
    const hasNewCode = await lifecycle.findNewCode();
    await context.store.chats.expectReport(context.chat, "Restarted.");
    lifecycle.restart({ hasNewCode });
    return say("Restarting…");
  },
});

export const update = defineLegacyCommand({
  name: "update",
  group: "Farhand",
  summary: "Update Farhand from where it was installed, and restart",
  adminOnly: true,
  async run(context) {
    const lifecycle = lifecycleOf(context);
    await lifecycle.checkConfig(context.chat);
    await context.progress("Updating…");
    const change = await lifecycle.update();
    if (change === undefined && !(await lifecycle.findNewCode())) return say("Farhand is up to date.");
    await context.store.chats.expectReport(context.chat, change ? `Updated ${change}.` : "Restarted.");
    lifecycle.restart({ hasNewCode: true });
    return say("Restarting…");
  },
});

function lifecycleOf({ runtime: { lifecycle } }: Context): Lifecycle {
  if (lifecycle) return lifecycle;
  throw new UserError("not_restartable", {
    message: "This head belongs to a terminal.",
    next: "Leave the chat and start it again, or run `farhand head`.",
  });
}
