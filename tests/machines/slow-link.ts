import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { startTwoSessions } from "../support/two-sessions.ts";

export const SLOW_BYTES_PER_SECOND = 64_000;

/** Ada and Ben, each in a session on one machine, whose link has then become slow in both directions. */
export async function twoSessionsOnSlowLink(ssh_client: string) {
  const sessions = await startTwoSessions({ peer: { ssh_client } });
  const { machine, telegram, ada, ben } = sessions;
  await ben.ask("p0", /p0w0.*Done/s);
  machine.line.state.bytesPerSecond = SLOW_BYTES_PER_SECOND;
  const pool = join(machine.homeOnDisk, ".farhand/hosts", hostname(), "uploads");
  return {
    ...sessions,
    line: machine.line,
    /** Every file in the machine's pool, finished or not. */
    uploaded: () =>
      fs
        .readdirSync(pool)
        .flatMap((folder) => fs.readdirSync(join(pool, folder)).map((name) => join(pool, folder, name))),
    attach(caption: string, bytes: number) {
      const content = randomBytes(bytes);
      const document = { file_id: telegram.keepFile(content), file_size: bytes, file_name: "data.bin" };
      ada.write({ caption, document });
      return content;
    },
  };
}
