import fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, it, onTestFinished } from "vitest";
import { ensureBuilt } from "../../scripts/bundle.mjs";
import { CACHE } from "../support/places.ts";
import { describeWith } from "../support/requirements.ts";
import { FAULTS } from "./faults.ts";
import { startRig } from "./rig.ts";
import { runFaults, type Tally } from "./run.ts";

const COUNT = Number(process.env.FAULTS ?? 48);
const SEED = process.env.SEED ?? "1";
/** Much of a run is waiting for time-outs, so several go side by side. */
const RIGS = COUNT > 100 ? 8 : 2;

/** A copy of the build that follows a journal from its end, and not from the stored cursor. */
async function headWithoutReplay() {
  const copy = fs.mkdtempSync(join(CACHE, "broken-"));
  onTestFinished(() => fs.rmSync(copy, { recursive: true }));
  fs.cpSync(await ensureBuilt(), copy, { recursive: true });
  const replay = /await\s+this\s*\.\s*store\s*\.\s*machines\s*\.\s*cursor\(\s*\w+\s*\)/;
  const [file] = fs
    .readdirSync(copy)
    .map((name) => join(copy, name))
    .filter((path) => path.endsWith(".js") && replay.test(fs.readFileSync(path, "utf8")));
  fs.writeFileSync(file, fs.readFileSync(file, "utf8").replace(replay, "undefined"));
  return join(copy, "head.js");
}

describeWith(["sshd", "throwaway accounts"], "the fault run", () => {
  it(`loses nothing in ${COUNT} faults`, { timeout: 600_000 + COUNT * 5000 }, async () => {
    const tally: Tally = {};
    const rigs = [];
    for (let made = 0; made < RIGS; made++) rigs.push(await startRig());
    await Promise.all(rigs.map((rig, nth) => runFaults(rig, FAULTS, Math.ceil(COUNT / RIGS), `${SEED} ${nth}`, tally)));
    console.table(tally);
    expect(tally.whole).toBeGreaterThan(tally.cut + tally.returned);
  });

  it("fails for a head that does not replay what it missed", async () => {
    const rig = await startRig(await headWithoutReplay());
    // On a busy machine every head could otherwise be killed before it has sent a prompt, and so miss nothing.
    const kill = {
      name: "head killed during a reply",
      weight: 1,
      async strike() {
        while (!rig.chats.some((chat) => chat.matching(/w\d+.*⏳/s).length > 0)) await sleep(20);
        await rig.killHead();
      },
    };
    await expect(runFaults(rig, [kill], 32, SEED, {}, 30_000)).rejects.toThrow(/were lost|as word|is done after/);
    // An agent that never ran would lose replies too.
    expect(rig.heard().join("")).not.toBe("");
  });
});
