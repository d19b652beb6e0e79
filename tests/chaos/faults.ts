import fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isAlive } from "../support/account.ts";
import { fillDisk } from "../support/small-disk.ts";
import { ApiFailure } from "../support/telegram-rules.ts";
import type { Dice } from "./dice.ts";
import type { Rig } from "./rig.ts";

const MINUTE_MS = 60_000;

export interface Fault<On = Rig> {
  readonly name: string;
  /** How often it is chosen. Those that take half a minute to notice are the rare ones. */
  readonly weight: number;
  /** How many of a chat's turns it may end, or have refused. All others must be whole. */
  readonly destroys?: number;
  /** False when there was nothing to strike. */
  strike(rig: On, dice: Dice): unknown;
}

/** Without yielding: the SSH line runs through this process, so no new daemon can start meanwhile. */
function kill(victim: { pid: number } | undefined) {
  if (!victim || !isAlive(victim.pid)) return false;
  process.kill(victim.pid, "SIGKILL");
  while (isAlive(victim.pid));
  return true;
}

/** Other faults strike meanwhile. */
function fillForAWhile(filler: string, dice: Dice) {
  if (fs.existsSync(filler)) return false;
  fillDisk(filler);
  setTimeout(() => fs.rmSync(filler, { force: true }), dice.between(500, 4000));
  return true;
}

/** Fails whichever of the calls that carry words comes next. */
const failChat =
  (how: (dice: Dice) => Parameters<Rig["telegram"]["failNext"]>[1]): Fault["strike"] =>
  ({ telegram }, dice) =>
    telegram.failNext(dice.pick(["sendMessage", "editMessageText", "getUpdates"]), how(dice));

export const FAULTS: Fault[] = [
  {
    name: "link cut",
    weight: 6,
    async strike({ machine: { line } }, dice) {
      line.state.isDown = true;
      line.cut();
      await sleep(dice.chance(0.5) ? 0 : dice.between(100, 3000));
      line.state.isDown = false;
    },
  },
  { name: "link frozen", weight: 2, strike: ({ machine }) => machine.line.freeze() },
  { name: "head killed", weight: 6, strike: (rig) => rig.killHead() },
  { name: "agent killed", weight: 3, destroys: 1, strike: ({ machine }, dice) => kill(dice.pick(machine.agents())) },
  { name: "daemon killed", weight: 3, destroys: 1, strike: ({ machine }) => kill(machine.daemons()[0]) },
  {
    name: "journal torn",
    weight: 3,
    // The one under way, and the one whose last line is torn.
    destroys: 2,
    strike({ machine, journal }, dice) {
      const segments = () => fs.readdirSync(journal()).filter((name) => name.endsWith(".jsonl"));
      const newest = () => join(journal(), segments().sort().at(-1) ?? "");
      if (fs.statSync(newest()).size === 0 || !kill(machine.daemons()[0])) return false;
      // Every line is longer than this.
      fs.truncateSync(newest(), Math.max(fs.statSync(newest()).size - dice.between(1, 100), 0));
      return true;
    },
  },
  {
    name: "machine's disk full",
    weight: 2,
    destroys: Number.POSITIVE_INFINITY,
    strike: ({ filler }, dice) => fillForAWhile(filler, dice),
  },
  { name: "head's disk full", weight: 3, strike: ({ headFiller }, dice) => fillForAWhile(headFiller, dice) },
  {
    name: "link slow",
    weight: 3,
    strike({ machine: { line } }, dice) {
      if (Number.isFinite(line.state.bytesPerSecond)) return false;
      line.state.bytesPerSecond = dice.pick([16_000, 64_000]);
      setTimeout(() => (line.state.bytesPerSecond = Number.POSITIVE_INFINITY), dice.between(2000, 10_000));
      return true;
    },
  },
  { name: "clock set back", weight: 2, strike: (rig) => rig.moveClock(-60 * MINUTE_MS) },
  // A prompt that seems an hour old to a new head is handed back, as it should be.
  { name: "clock set forward", weight: 2, strike: (rig, dice) => rig.moveClock(dice.between(1, 10) * MINUTE_MS) },
  {
    name: "chat answers 429",
    weight: 3,
    strike: failChat((dice) => new ApiFailure(429, "Too Many Requests", { retry_after: dice.between(1, 3) })),
  },
  { name: "chat answers 5xx", weight: 3, strike: failChat((dice) => ({ page: dice.pick([500, 502, 503]) })) },
  { name: "chat hangs", weight: 1, strike: failChat(() => ({ hangs: true })) },
  { name: "chat loses an answer", weight: 3, strike: failChat(() => ({ losesAnswer: true })) },
  {
    name: "chat delivers again",
    weight: 3,
    strike({ telegram }, dice) {
      const written = [...telegram.messages.values()].filter(({ from }) => !from.is_bot);
      telegram.deliverAgain(dice.pick(dice.chance(0.5) ? written : written.slice(-3)));
    },
  },
];
