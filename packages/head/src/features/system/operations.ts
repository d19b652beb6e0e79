import * as z from "zod";
import { defineOperation, type OperationContext } from "../../app/operation.ts";
import type { Lifecycle } from "../../app/services.ts";
import { UserError } from "../../lib/errors.ts";

/** The next head reports in the caller's chat that it has started. */
export const restartHead = defineOperation({
  name: "head.restart",
  input: z.object({}),
  adminOnly: "restart Farhand",
  audit: { action: "restart", details: () => ({}) },
  async run(context) {
    const lifecycle = requireLifecycle(context);
    await lifecycle.checkConfig(context.chat);
    const hasNewCode = await lifecycle.findNewCode();
    await context.store.chats.expectReport(context.chat, "Restarted.");
    lifecycle.restart({ hasNewCode });
  },
});

/** It also restarts when there is no update, but another version has been installed by hand. */
export const updateHead = defineOperation({
  name: "head.update",
  input: z.object({}),
  adminOnly: "update Farhand",
  audit: { action: "update", details: () => ({}) },
  async run(context): Promise<"up_to_date" | "restarting"> {
    const lifecycle = requireLifecycle(context);
    await lifecycle.checkConfig(context.chat);
    await context.progress("Updating…");
    const change = await lifecycle.update();
    if (change === undefined && !(await lifecycle.findNewCode())) return "up_to_date";
    await context.store.chats.expectReport(context.chat, change ? `Updated ${change}.` : "Restarted.");
    lifecycle.restart({ hasNewCode: true });
    return "restarting";
  },
});

function requireLifecycle({ runtime: { lifecycle } }: OperationContext): Lifecycle {
  if (lifecycle) return lifecycle;
  throw new UserError("not_restartable", {
    message: "Farhand cannot restart itself, because it was started only for this terminal.",
    next: "Leave the chat and open it again, or run `farhand head`.",
  });
}
