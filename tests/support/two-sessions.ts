import fs from "node:fs";
import { join } from "node:path";
import { startNumberingMachine } from "./numbering-machine.ts";
import { BEN, chatOf, prepareBot } from "./telegram-chat.ts";
import { startHead } from "./world.ts";

/** Ada and Ben, each in a session on one machine. `heard` lists the prompts that reached its agents. */
export async function startTwoSessions({ peer = {}, beforeHead = (_farhandHome: string) => {} }) {
  const machine = await startNumberingMachine({ env: { PROMPT_LOG: "/mnt/ada/prompts" } });
  const { telegram, ada, user } = await prepareBot({ peers: { box: { ...machine.peer, ...peer } } });
  user.write(".ssh/known_hosts", machine.knownHostsLine);
  beforeHead(user.farhandHome);
  const head = await startHead(user);
  const ben = chatOf(telegram, BEN);
  for (const chat of [ada, ben]) await chat.ask("/start box ~/project", "Started");
  const heard = () => fs.readFileSync(join(machine.homeOnDisk, "prompts"), "utf8").trim().split("\n");
  return { machine, telegram, user, head, ada, ben, heard };
}
