import fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, it } from "vitest";
import { sharedDatabase, startHeads } from "../support/heads.ts";
import { startNumberingMachine } from "../support/numbering-machine.ts";
import { describeWith } from "../support/requirements.ts";
import { chatOf, prepareBot } from "../support/telegram-chat.ts";
import { eventually, startHead } from "../support/world.ts";
import type { Fault } from "./faults.ts";
import { watchSends } from "./rig.ts";
import { runFaults, type Tally } from "./run.ts";

const PEOPLE = Array.from({ length: 10 }, (_, index) => ({ id: 101 + index, first_name: `Person ${index}` }));
const ROUNDS = process.env.FAULTS ? 4 : 2;

/** Three heads on PostgreSQL, and ten people, each in a session on a machine of their own. */
async function startFleet() {
  const shared = await sharedDatabase();
  const machines: Awaited<ReturnType<typeof startNumberingMachine>>[] = [];
  const options = { env: { PROMPT_LOG: "/mnt/ada/prompts" }, prepare: "install -o ada /dev/null /mnt/ada/prompts" };
  for (const _person of PEOPLE) machines.push(await startNumberingMachine(options));
  const { telegram, user } = await prepareBot({
    telegram: { admin_users: PEOPLE.map(({ id }) => id) },
    peers: Object.fromEntries(machines.map(({ peer }, index) => [`box${index}`, peer])),
    config: { database: shared.database, agents: { linger: "2s" } },
  });
  user.write(".ssh/known_hosts", machines.map(({ knownHostsLine }) => knownHostsLine).join("\n"));
  const heads = await startHeads(shared, user, 3);
  const chats = PEOPLE.map((person) => chatOf(telegram, person));
  for (const [index, chat] of chats.entries()) await chat.ask(`/start box${index} ~/project`, "Started");
  return {
    ...shared,
    ...heads,
    ...watchSends(telegram),
    telegram,
    chats,
    heard: () => machines.flatMap(({ homeOnDisk }) => fs.readFileSync(join(homeOnDisk, "prompts"), "utf8").split("\n")),
    comesToRest: () => eventually(() => expect(machines.flatMap(({ agents }) => agents())).toEqual([])),
  };
}
type Fleet = Awaited<ReturnType<typeof startFleet>>;

/** Kills the head that has the lease, lets the others carry on, and then has the database crash under them. */
const killThenCrash = (lease: string): Fault<Fleet> => ({
  name: `head with the ${lease} killed, then PostgreSQL`,
  weight: 1,
  async strike({ heads, holderOf, postgres, doubtLastSends }, dice) {
    const victim = await holderOf(lease);
    const speaker = await holderOf("platform telegram");
    await victim.process.kill("SIGKILL");
    if (victim === speaker) await doubtLastSends();
    await holderOf(lease);
    await sleep(dice.between(1000, 4000));
    const others = heads.filter((head) => head !== victim).map(({ process }) => process.output);
    const read = others.map(({ stderr }) => stderr.length);
    await postgres.stop();
    await eventually(() => {
      for (const [index, { stderr }] of others.entries()) expect(stderr.slice(read[index])).toContain("Trying again");
    });
    await doubtLastSends();
    await postgres.start();
    victim.process = await startHead(victim.home);
  },
});

describeWith(["sshd", "throwaway accounts", "postgresql"], "three heads and ten daemons", () => {
  it("lose nothing when a head is killed and PostgreSQL then crashes", { timeout: 300_000 * ROUNDS }, async () => {
    const fleet = await startFleet();
    const tally: Tally = {};
    for (let round = 0; round < ROUNDS; round++) {
      const fault = killThenCrash(round % 2 === 0 ? "platform telegram" : `machine box${round}`);
      await runFaults(fleet, [fault], 1, `${process.env.SEED ?? 1} ${round}`, tally);
    }
    console.table(tally);
    expect(tally).toMatchObject({ cut: 0, returned: 0 });
    expect(tally.whole).toBeGreaterThan(PEOPLE.length * ROUNDS);
  });
});
