import fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pino } from "pino";
import { expect, it } from "vitest";
import { Store } from "../../packages/head/src/db/store.ts";
import { Maintenance } from "../../packages/head/src/runtime/maintenance.ts";
import { hooks } from "../store/stores.ts";
import { startNumberingMachine } from "../support/numbering-machine.ts";
import { cpuMicrosecondsOf } from "../support/processes.ts";
import { prepareBot } from "../support/telegram-chat.ts";
import { eventually, type Running, startHead } from "../support/world.ts";
import { inTurns, report, reportRatio, timed } from "./figures.ts";
import { writeOldStore } from "./old-store.ts";

const OUTAGE_MS = 40_000;
const megabytesIn = (file: string) => Math.round(fs.statSync(file).size / 1e6);
const cpuMsOf = ({ child }: Running) => cpuMicrosecondsOf(child.pid) / 1000;

/** What a head does in the background after an upgrade, here without its pauses. */
async function compact(file: string) {
  const store = await Store.open(file);
  const maintenance = new Maintenance(store, hooks, undefined, pino({ enabled: false }));
  while (await maintenance.step());
  await store.close();
}

it("20,000 turns in 2,000 sessions", { timeout: 1_800_000 }, async () => {
  const machine = await startNumberingMachine();
  const prepare = async () => {
    const bot = await prepareBot({ peers: { box: machine.peer } });
    bot.user.write(".ssh/known_hosts", machine.knownHostsLine);
    return { ...bot, file: join(bot.user.farhandHome, "farhand.db") };
  };
  const old = await prepare();
  const fresh = await prepare();
  await writeOldStore(old.file, "box");
  const before = megabytesIn(old.file);
  const compactingMs = await timed(() => compact(old.file));
  const rebuildingMs = await timed(async () => (await startHead(old.user)).kill());
  const after = megabytesIn(old.file);
  const ratio = `${(after / before).toFixed(2)}×, of at most 0.5×`;
  report("A store of 20,000 turns, against release 0.1.0", `${after} MB`, `${before} MB`, ratio, after <= before / 2);
  console.log(
    `Compacting took ${Math.round(compactingMs / 1000)} s, and the next start ${Math.round(rebuildingMs / 1000)} s`,
  );
  for (const { user, ada } of [old, fresh]) {
    const head = await startHead(user);
    await ada.ask("/start box ~/project", "Started");
    await head.kill();
  }

  let number = 0;
  const askAgent = ({ ada }: typeof old) => ada.ask(`p${++number}`, new RegExp(`p${number}w0.*Done`, "s"));
  const startUpCpu = new Map([old, fresh].map((bot) => [bot, [] as number[]]));
  const startUp = (bot: typeof old) => async () => {
    const startedAt = performance.now();
    const head = await startHead(bot.user);
    await askAgent(bot);
    const elapsedMs = performance.now() - startedAt;
    // Until its first round of maintenance is over.
    await sleep(4000);
    startUpCpu.get(bot).push(cpuMsOf(head));
    await head.kill();
    return elapsedMs;
  };
  reportRatio(
    "From starting its head to a reply, against a new store",
    ...(await inTurns(7, startUp(old), startUp(fresh))),
    1.5,
  );
  reportRatio("The head's CPU time for that", startUpCpu.get(old), startUpCpu.get(fresh), 1.5);

  const outage = (bot: typeof old) => async () => {
    const head = await startHead(bot.user);
    await askAgent(bot);
    await sleep(11_000);
    const cpuBefore = cpuMsOf(head);
    machine.line.state.isDown = true;
    machine.line.cut();
    await sleep(OUTAGE_MS);
    machine.line.state.isDown = false;
    await askAgent(bot);
    await eventually(() => expect(head.output.stderr).toMatch(/not connected.*info +connected/s));
    const cpuMs = cpuMsOf(head) - cpuBefore;
    await head.kill();
    return cpuMs;
  };
  reportRatio("Its CPU time for an outage of 40 s", ...(await inTurns(3, outage(old), outage(fresh))), 1.5);
});
