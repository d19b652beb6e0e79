import * as z from "zod";
import { defineOperation } from "../../../app/operation.ts";
import { UserError } from "../../../lib/errors.ts";

/** Throws `host_key_changed` if the host already has another trusted key. */
export const trustHostKey = defineOperation({
  name: "machine.trust_host_key",
  input: z.object({ host: z.string(), key: z.string() }),
  adminOnly: "trust a machine's host key",
  audit: { action: "trust-host", details: ({ host, key }) => ({ host, key }) },
  async run({ machines }, { host, key }) {
    if (await machines.trustHostKey(host, key)) return;
    const message = `This key was not saved, because a different key is already trusted for ${host}.`;
    throw new UserError("host_key_changed", { message, next: "Send /start to connect again." });
  },
});
