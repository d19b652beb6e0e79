import { defineLegacyCommand } from "../../app/legacy.ts";
import { UserError } from "../../lib/errors.ts";

export const trustHost = defineLegacyCommand({
  name: "trust-host",
  summary: "Trust a machine's host key",
  adminOnly: true,
  async run({ machines }, { host = "", key = "" }) {
    if (await machines.trustHostKey(host, key)) return undefined;
    const message = `Another key has been trusted for ${host} since this one was offered.`;
    throw new UserError("host_key_changed", { message, next: "Send /start again to see how things stand." });
  },
});
