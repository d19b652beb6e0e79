import fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, it } from "vitest";
import { startNumberingMachine } from "../support/numbering-machine.ts";
import { CACHE } from "../support/places.ts";
import { megabytesOf } from "../support/processes.ts";
import { startMachine } from "../support/sshd.ts";
import { launch, scriptedModel, startHead } from "../support/world.ts";
import { inTurns, median, report, reportMemory, reportRatio, spread, timed } from "./figures.ts";
import { prints, startBot, startBotOn } from "./setup.ts";

/** A private chat takes a message a second, and a turn makes two. Sooner, the wait would be Telegram's. */
const BETWEEN_MESSAGES_MS = 1300;
const STREAMING = "-p --output-format stream-json --verbose --include-partial-messages";

async function withClaude() {
  const { env } = await scriptedModel();
  const machine = await startMachine({ env });
  const bot = await startBotOn(machine);
  await bot.ask(500, "/start box ~/project", /Started/);
  const variables = Object.entries(env).map((pair) => pair.join("="));
  return { machine, bot, claude: `cd project; ${variables.join(" ")} ../../tools/claude ${STREAMING}` };
}

const sshTrue = (machine: Pick<Awaited<ReturnType<typeof startMachine>>, "login">) =>
  timed(async () => expect((await machine.login("true").ended).code).toBe(0));

it("follow-up", async () => {
  const { machine, bot, claude } = await withClaude();
  const bare = machine.login(`${claude} --input-format stream-json`);
  const paced = (work: (nth: number) => Promise<unknown>) => async (nth: number) => {
    await sleep(BETWEEN_MESSAGES_MS);
    return timed(() => work(nth));
  };
  const ours = paced((nth) => bot.ask(500, `MOCK_SAY reply${nth}`, new RegExp(`reply${nth}`)));
  const baseline = paced((nth) => {
    const message = { role: "user", content: `MOCK_SAY reply${nth}` };
    bare.child.stdin?.write(`${JSON.stringify({ type: "user", message })}\n`);
    return prints(bare, /text_delta/);
  });
  await inTurns(1, ours, baseline);
  reportRatio("Follow-up message to first text", ...(await inTurns(30, ours, baseline)), 2);
});

it("/start, and the first message", async () => {
  const { machine, bot, claude } = await withClaude();
  const starts: [number[], number[]] = [[], []];
  const firsts = await inTurns(
    20,
    async (nth) => {
      await sleep(1000);
      starts[1].push(await sshTrue(machine));
      starts[0].push(await timed(() => bot.ask(nth + 1, "/start box ~/project", /Started/)));
      await sleep(2000);
      return timed(() => bot.ask(nth + 1, "MOCK_SAY hello", /hello/));
    },
    async () => {
      await sleep(500);
      return timed(() => prints(machine.login(`${claude} 'MOCK_SAY hello' </dev/null`), /text_delta/));
    },
  );
  reportRatio("First message, 2 s after `/start`", ...firsts, 0.4);
  reportRatio("`/start` on a connected machine", ...starts, 1);
});

it("an empty machine", async () => {
  const { env } = await scriptedModel();
  const machines = [];
  for (let made = 0; made < 7; made++) machines.push(await startMachine({ env }));
  const peers = Object.fromEntries(machines.map(({ peer }, nth) => [`box${nth}`, peer]));
  const bot = await startBot(peers, machines.map(({ knownHostsLine }) => knownHostsLine).join(""));
  const runtimes = join(CACHE, "farhand", "runtimes");
  const tarball = join(runtimes, fs.readdirSync(runtimes).find((name) => name.includes(`${process.arch}-1`)) ?? "");
  const samples = await inTurns(
    machines.length,
    (nth) => timed(() => bot.ask(nth + 1, `/start box${nth} ~/project`, /Started/)),
    async (nth) => {
      const { clientOptions, line, login, run } = machines[nth];
      await run("rm .bashrc; sleep 1");
      return timed(async () => {
        const args = [...clientOptions, "-O", "-P", `${line.port}`, tarball, "ada@127.0.0.1:runtime.tgz"];
        expect((await launch("scp", args, { env: { PATH: "/usr/bin" } }).ended).code).toBe(0);
        expect((await login("tar xzf runtime.tgz").ended).code).toBe(0);
      });
    },
  );
  reportRatio("First `/start` on an empty machine", ...samples, 2);
});

it("link back", async () => {
  const machine = await startNumberingMachine();
  const { line } = machine;
  const bot = await startBotOn(machine);
  await bot.ask(1, "/start box ~/project", /Started/);
  await bot.ask(1, "p1 words=100000 pace=250", /p1w0/);
  const newestWord = () =>
    Math.max(...[...bot.telegram.messages.values()].map(({ text }) => Number(/p1w(\d+)\s+⏳/.exec(text)?.[1] ?? 0)));
  const [ours, baseline] = await inTurns(
    12,
    async (nth) => {
      await sleep(2000);
      line.state.isDown = true;
      line.cut();
      await sleep(3000 + nth * 1637);
      const next = bot.shows(1, new RegExp(`p1w${newestWord() + 1}\\b`));
      line.state.isDown = false;
      return timed(() => next);
    },
    () => sshTrue(machine),
  );
  const more = Math.round(median(ours) - median(baseline));
  report(
    "Link back, to output flowing",
    spread(ours),
    spread(baseline),
    `${more} ms more, of at most 1000`,
    more <= 1000,
  );
});

it("idle memory", async () => {
  const { machine, bot } = await withClaude();
  const afterTurn = async (pid: number | undefined) => {
    await bot.ask(500, "MOCK_SAY hello", /Done/);
    await sleep(60_000);
    const daemon = machine.processes().find(({ command }) => /farhand-daemon\S* serve/.test(command));
    const sample = (of: number | undefined) => () => sleep(250).then(() => megabytesOf(of));
    return inTurns(20, sample(daemon?.pid), sample(pid));
  };
  const [ofDaemon, ofInstaller] = await afterTurn(bot.head.child.pid);
  await bot.head.kill();
  const [, ofHead] = await afterTurn((await startHead(bot.user)).child.pid);
  reportMemory("Idle daemon", ofDaemon, 70);
  reportMemory("Idle head, with Telegram", ofHead, 100);
  reportMemory("The same, after it has installed a machine", ofInstaller, 100);
});
