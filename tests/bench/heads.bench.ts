import { setTimeout as sleep } from "node:timers/promises";
import { expect, it } from "vitest";
import { sharedDatabase, startHeads } from "../support/heads.ts";
import { startNumberingMachine } from "../support/numbering-machine.ts";
import { cpuMicrosecondsOf, megabytesOf } from "../support/processes.ts";
import { chatOf, prepareBot } from "../support/telegram-chat.ts";
import { eventually, startHead } from "../support/world.ts";
import { startEventSource } from "./event-source.ts";
import { report, spread, timed } from "./figures.ts";
import { startBot } from "./setup.ts";

const numbers = (count: number) => Array.from({ length: count }, (_, index) => index + 1);

it("takeover", async () => {
  const shared = await sharedDatabase();
  const machines: Awaited<ReturnType<typeof startNumberingMachine>>[] = [];
  for (const _number of numbers(10)) machines.push(await startNumberingMachine());
  const { telegram, user } = await prepareBot({
    telegram: { allowed_users: numbers(10) },
    peers: Object.fromEntries(machines.map(({ peer }, index) => [`box${index + 1}`, peer])),
    config: { database: shared.database },
  });
  user.write(".ssh/known_hosts", machines.map(({ knownHostsLine }) => knownHostsLine).join("\n"));
  const { holderOf } = await startHeads(shared, user, 3);
  const chats = numbers(10).map((id) => chatOf(telegram, { id, first_name: "Person" }));
  for (const [index, chat] of chats.entries()) {
    await chat.ask(`/start box${index + 1} ~/project`, "Started");
    await chat.ask("p1 words=99999 pace=200", "p1w0");
  }
  const newestWord = (chat: (typeof chats)[number]) =>
    Number([...(chat.matching("p1w").at(-1)?.text ?? "").matchAll(/p1w(\d+)/g)].at(-1)?.[1]);
  /** Until every chat shows a word that was said about three seconds after the blow, or later. */
  const outage = async (strike: () => unknown) => {
    await sleep(5000);
    const before = chats.map(newestWord);
    return timed(async () => {
      await strike();
      await eventually(() =>
        expect(chats.filter((chat, index) => !(newestWord(chat) > before[index] + 20))).toEqual([]),
      );
    });
  };
  const samples = { killed: [] as number[], frozen: [] as number[], crashed: [] as number[] };
  for (const _time of numbers(5)) {
    let victim = await holderOf("platform telegram");
    samples.killed.push(await outage(() => victim.process.kill("SIGKILL")));
    victim.process = await startHead(victim.home);
    victim = await holderOf("platform telegram");
    samples.frozen.push(await outage(() => victim.process.child.kill("SIGSTOP")));
    victim.process.child.kill("SIGCONT");
    samples.crashed.push(await outage(() => shared.postgres.stop().then(shared.postgres.start)));
  }
  for (const [name, times] of Object.entries(samples)) {
    report(`Takeover: ${name}`, spread(times), "", "at most 10 s", Math.max(...times) <= 10_000);
  }
});

it.each(["SQLite", "PostgreSQL"])("capacity of one head on %s", async (store) => {
  const machines = 100;
  const config = store === "SQLite" ? {} : { database: (await sharedDatabase()).database };
  const sources: Awaited<ReturnType<typeof startEventSource>>[] = [];
  for (const number of numbers(machines)) sources.push(await startEventSource(`m${number}`));
  const bot = await startBot(Object.fromEntries(sources.map(({ peer }, index) => [`box${index}`, peer])), "", config);
  const people = numbers(500);
  await Promise.all(people.map((person) => bot.ask(person, `/start box${person % machines} /project`, /Started/)));
  await Promise.all(people.map((person) => bot.ask(person, "go", /w0/)));
  const { pid } = bot.head.child;
  const before = cpuMicrosecondsOf(pid);
  await sleep(30_000);
  const cores = (cpuMicrosecondsOf(pid) - before) / 30e6;
  const memory = megabytesOf(pid);
  const done = Promise.all(people.map((person) => bot.shows(person, /Done/)));
  const words = sources.reduce((sum, source) => sum + source.finish(), 0);
  const seconds = (await timed(() => done)) / 1000;
  expect([...bot.telegram.messages.values()].flatMap(({ text }) => text.match(/\bw\d+/g) ?? []).length).toBe(words);
  console.log(`| ${store} | ${cores.toFixed(2)} | ${Math.round(memory)} MB | ${seconds.toFixed(0)} s |`);
});
