import { setTimeout as sleep } from "node:timers/promises";
import { labelsOf } from "../support/telegram-chat.ts";
import { eventually } from "../support/world.ts";
import { check, type Prompt } from "./checker.ts";
import { type Dice, diceFor } from "./dice.ts";
import type { Fault } from "./faults.ts";
import type { Rig as WholeRig } from "./rig.ts";

type Rig = Pick<WholeRig, "telegram" | "chats" | "unconfirmed" | "heard" | "comesToRest">;

const FAULTS_IN_ROUND = 8;
/** Several chunks, and some seconds on a slow link. */
const FILE_BYTES = 150_000;
/** Longer than a hung call, a frozen link and a machine that could not start its daemon take together. */
const SETTLING_MS = 180_000;

/** No two prompts have one name, whichever run they are in. */
let lastNumber = 0;

export type Tally = Record<string, number>;

/**
 * In each round people write while faults strike. Then they wait, sending nothing that could nudge a stuck head,
 * until all is accounted for. Throws at the first round that is not.
 */
export async function runFaults<On extends Rig>(
  rig: On,
  faults: readonly Fault<On>[],
  count: number,
  seed: string,
  tally: Tally,
  settlingMs = SETTLING_MS,
) {
  const dice = diceFor(seed);
  const add = (name: string, amount = 1) => (tally[name] = (tally[name] ?? 0) + amount);
  const approving = setInterval(() => approve(rig), 1500);
  const rounds: (() => ReturnType<typeof judge>)[] = [];
  try {
    for (let left = count; left > 0; left -= FAULTS_IN_ROUND) {
      const isGentle = dice.chance(0.4);
      const choices = faults.flatMap((fault) => (isGentle && fault.destroys ? [] : Array(fault.weight).fill(fault)));
      const round = {
        after: newestMessage(rig),
        until: Number.POSITIVE_INFINITY,
        struck: [] as Fault<On>[],
        isOver: false,
      };
      const writing = rig.chats.map((chat, index) =>
        keepWriting(rig, chat, diceFor(`${seed} ${left} ${index}`), round),
      );
      while (round.struck.length < Math.min(left, FAULTS_IN_ROUND)) {
        await sleep(dice.between(0, 2000));
        const fault: Fault<On> = dice.pick(choices);
        if ((await fault.strike(rig, dice)) !== false) round.struck.push(fault);
      }
      round.isOver = true;
      const prompts = await Promise.all(writing);
      rounds.push(() => judge(rig, prompts, round));
      await eventually(rounds[rounds.length - 1], settlingMs);
      await rig.comesToRest();
      round.until = newestMessage(rig);
      for (const { name } of round.struck) add(name);
    }
    // Again, since a late fault could have spoilt an early reply.
    for (const verdict of rounds.flatMap((judgeRound) => judgeRound())) {
      for (const [name, amount] of Object.entries(verdict)) add(name, amount);
    }
  } finally {
    clearInterval(approving);
  }
}

const newestMessage = ({ telegram }: Rig) => [...telegram.messages.keys()].at(-1) ?? 0;

async function keepWriting({ telegram }: Rig, chat: Rig["chats"][number], dice: Dice, round: { isOver: boolean }) {
  const prompts: Prompt[] = [];
  while (!round.isOver) {
    // A long one takes several messages. One that asks has words on both sides of its approval.
    const isLong = dice.chance(0.15);
    const asks = dice.chance(0.15);
    const words = isLong ? dice.between(500, 1200) : dice.between(asks ? 101 : 1, 250);
    const name = `p${++lastNumber}`;
    prompts.push({ name, words });
    const pace = isLong ? 2 : dice.pick([0, 5, 15]);
    const text = `${name} words=${words} pace=${pace} asks=${Number(asks)} helper=${Number(dice.chance(0.2))}`;
    if (dice.chance(0.1)) {
      const document = { file_id: telegram.keepFile(Buffer.alloc(FILE_BYTES)), file_name: "data.bin" };
      chat.write({ caption: text, document });
    } else chat.write(text);
    await sleep(dice.chance(0.2) ? 0 : dice.between(500, 5000));
  }
  return prompts;
}

/** Like people, they press again when nothing seems to happen. */
function approve({ chats, unconfirmed }: Rig) {
  for (const chat of chats) {
    const open = chat.fromBot().filter((message) => labelsOf(message).includes("Allow"));
    const newest = open.at(-1);
    const isStale = newest && unconfirmed.has(newest.message_id) && chat.matching("🔐", newest.message_id).length > 0;
    if (newest && !isStale) chat.press(newest, "Allow");
  }
}

function judge(rig: Rig, prompts: Prompt[][], round: { after: number; until: number; struck: Fault<never>[] }) {
  const heard = rig.heard();
  const destructions = round.struck.reduce((sum, { destroys = 0 }) => sum + destroys, 0);
  return rig.chats.map((chat, index) => {
    const shown = chat
      .matching("", round.after)
      .filter(({ message_id }) => message_id <= round.until)
      .map(({ text, message_id }) => ({ text, isUnconfirmed: rig.unconfirmed.has(message_id) }));
    const { problems, tally } = check({ prompts: prompts[index], heard, shown, destructions });
    if (problems.length === 0) return tally;
    const brief = (text: string) => (text.length > 260 ? `${text.slice(0, 30)} … ${text.slice(-120)}` : text);
    throw new Error(
      [
        ...problems,
        `After: ${round.struck.map(({ name }) => name).join(", ")}`,
        `Sent: ${prompts[index].map(({ name, words }) => `${name} (${words})`).join(", ")}`,
        ...shown.map(({ text, isUnconfirmed }) => `${isUnconfirmed ? "?" : " "} ${JSON.stringify(brief(text))}`),
      ].join("\n"),
    );
  });
}
