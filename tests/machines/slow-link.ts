import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { startNumberingMachine } from "../support/numbering-machine.ts";
import { BEN, chatOf, prepareBot } from "../support/telegram-chat.ts";
import { startHead } from "../support/world.ts";

export const SLOW_BYTES_PER_SECOND = 64_000;

/** Ada and Ben, each in a session on one machine, whose link has then become slow in both directions. */
export async function twoSessionsOnSlowLink(ssh_client: string) {
  const machine = await startNumberingMachine({ env: { PROMPT_LOG: "/mnt/ada/prompts" } });
  const { telegram, ada, user } = await prepareBot({ peers: { box: { ...machine.peer, ssh_client } } });
  user.write(".ssh/known_hosts", machine.knownHostsLine);
  const head = await startHead(user);
  const ben = chatOf(telegram, BEN);
  for (const chat of [ada, ben]) await chat.ask("/start box ~/project", "Started");
  await ben.ask("p0", /p0w0.*Done/s);
  machine.line.state.bytesPerSecond = SLOW_BYTES_PER_SECOND;
  const pool = join(machine.homeOnDisk, ".farhand/hosts", hostname(), "uploads");
  return {
    machine,
    telegram,
    user,
    head,
    ada,
    ben,
    line: machine.line,
    heard: () => fs.readFileSync(join(machine.homeOnDisk, "prompts"), "utf8").trim().split("\n"),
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
