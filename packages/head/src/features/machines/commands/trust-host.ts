import { defineCommand } from "../../../app/command.ts";
import { TRUST_HOST } from "../../../machines/command-refs.ts";
import { trustHostKey } from "../operations/host-keys.ts";

export const trustHost = defineCommand(TRUST_HOST, {
  summary: "Trust a machine's host key",
  adminOnly: true,
  async run({ call }, { host = "", key = "" }) {
    await call(trustHostKey, { host, key });
    return undefined;
  },
});
