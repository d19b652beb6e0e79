import { setTimeout as sleep } from "node:timers/promises";
import { expect, it } from "vitest";
import { serveDaemon } from "../support/daemon.ts";
import { startNumberingMachine } from "../support/numbering-machine.ts";
import { ROOT } from "../support/places.ts";
import { cpuMicrosecondsOf, megabytesOf } from "../support/processes.ts";
import { account, eventually } from "../support/world.ts";
import { startEventSource } from "./event-source.ts";
import { inTurns, reportMemory, reportRatio, timed } from "./figures.ts";
import { startBot, startBotOn } from "./setup.ts";

const numbers = (count: number) => Array.from({ length: count }, (_, index) => index + 1);

/** Microseconds of CPU for each event, and memory, in ten windows of three seconds. */
async function watch(pid: number | undefined, events: () => number) {
  const samples = { cpu: [] as number[], memory: [] as number[] };
  await sleep(5000);
  for (const _window of numbers(10)) {
    const before = { cpu: cpuMicrosecondsOf(pid), events: events() };
    await sleep(3000);
    samples.cpu.push((cpuMicrosecondsOf(pid) - before.cpu) / (events() - before.events));
    samples.memory.push(megabytesOf(pid));
  }
  return samples;
}

it("sessions on one head", async () => {
  const withSessions = async (count: number) => {
    const source = await startEventSource();
    const bot = await startBot({ box: source.peer });
    await Promise.all(numbers(count).map((person) => bot.ask(person, "/start box /project", /Started/)));
    await Promise.all(numbers(count).map((person) => bot.ask(person, "go", /w0/)));
    const samples = await watch(bot.head.child.pid, source.events);
    const done = Promise.all(numbers(count).map((person) => bot.shows(person, /Done/)));
    const words = source.finish();
    const seconds = (await timed(() => done)) / 1000;
    const shown = [...bot.telegram.messages.values()].flatMap(({ text }) => text.match(/\bw\d+/g) ?? []);
    expect(shown.length).toBe(words);
    const refused = bot.telegram.calls.filter((call) => call.refused).length;
    console.log(
      `${count} replies were whole in chat ${seconds.toFixed(1)} s after their end; ${refused} calls were refused`,
    );
    await bot.head.kill();
    return samples;
  };
  const few = await withSessions(50);
  const many = await withSessions(500);
  reportMemory("Head with 500 streaming sessions", many.memory, 300);
  reportRatio("Its CPU per event, against 50", many.cpu, few.cpu, 1.5, "µs");
});

it("sessions on one daemon", async () => {
  const withSessions = async (count: number) => {
    const daemon = await serveDaemon(account());
    const claude = { command: process.execPath, args: [`${ROOT}/tests/support/numbering-agent.mjs`] };
    const { events } = await daemon.stream("events.subscribe", {});
    for (const number of numbers(count)) {
      const session = await daemon.create({ settings: { agents: { claude } } });
      const { turnId } = await session.call("session.enqueue", {
        messageId: "m",
        message: `p${number} words=9999 pace=100`,
      });
      await eventually(() =>
        expect(events.some((event) => event.turnId === turnId && event.type === "partial")).toBe(true),
      );
    }
    const samples = await watch(daemon.child.pid, () => events.length);
    await daemon.kill();
    return samples;
  };
  const few = await withSessions(10);
  const many = await withSessions(100);
  reportMemory("Daemon with 100 streaming sessions", many.memory, 150);
  reportRatio("Its CPU per event, against 10", many.cpu, few.cpu, 1.5, "µs");
});

it("a long reply", async () => {
  const machine = await startNumberingMachine();
  const bot = await startBotOn(machine);
  const cpuMs = () => (cpuMicrosecondsOf(bot.head.child.pid) + cpuMicrosecondsOf(machine.daemons()[0].pid)) / 1000;
  const cpu: Record<number, number[]> = { 10000000: [], 1000000: [] };
  let person = 0;
  /** One block, in deltas of about 100 bytes, until all of it is in chat as a file. */
  const reply = (bytes: number) => async () => {
    await bot.ask(++person, "/start box ~/project", /Started/);
    let words = 0;
    for (let size = 0; size < bytes; words++) size += `p1w${words} `.length;
    await sleep(1000);
    const before = cpuMs();
    const took = await timed(() => bot.ask(person, `p1 words=${words} block=${words} delta=10`, /reply.md/));
    expect([...bot.telegram.messages.values()].at(-1)?.file?.content.length).toBeGreaterThanOrEqual(bytes - 1);
    cpu[bytes].push(cpuMs() - before);
    return took;
  };
  reportRatio("A 10 MB reply, against 1 MB", ...(await inTurns(5, reply(10e6), reply(1e6))), 12);
  // Eleven messages take Telegram nine seconds whatever their size, and that would hide slow work.
  reportRatio("Its CPU time in head and daemon", cpu[10e6], cpu[1e6], 12);
});
