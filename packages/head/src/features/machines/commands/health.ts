import type { Context } from "../../app/legacy.ts";
import { defineLegacyCommand } from "../../app/legacy.ts";
import type { Platform } from "../../chat/platform.ts";
import { bold, code, failure, type Inline, lines, paragraph } from "../../chat/reply.ts";
import { describeHolders } from "../../db/leases.ts";
import { toUserError } from "../../lib/errors.ts";
import { count, duration, listFirst, size } from "../../lib/format.ts";
import { VERSION } from "../../lib/version.ts";
import type { Machine } from "../../machines/machines.ts";
import { machineChoices } from "../../sessions/commands/choices.ts";
import { visibleSessions } from "../../sessions/lookups.ts";

type Rows = Inline[][];

/** For each machine: the busy ones first, and then the most recent. */
const MAX_MONITORED = 15;

const gigabytes = (megabytes: number): string => size(megabytes * 2 ** 20);

export const health = defineLegacyCommand({
  name: "health",
  group: "Machines",
  summary: "Check daemons, links and platforms",
  nonBlocking: true,
  args: [{ name: "machine", choices: machineChoices }],
  async run(context, args) {
    const machines = await askEach(context, args.machine, async (machine) => {
      const began = performance.now();
      const { problem, version, uptime, memory, sessions, sessionsByStatus, host, diskFree } = await machine.call(
        "health.check",
        {},
      );
      return [
        [problem ? "⚠️ " : "✅ ", bold(machine.name), `: answers in ${Math.ceil(performance.now() - began)} ms`],
        ...(host
          ? [
              [`Load ${host.load.toFixed(1)} on ${count(host.cpus, "core")}`],
              [
                `Free: ${gigabytes(host.memoryFree)} of ${gigabytes(host.memoryTotal)} memory`,
                diskFree !== undefined && `, ${gigabytes(diskFree)} disk`,
              ],
            ]
          : []),
        [`Daemon ${version}, up ${duration(uptime * 1000)}, ${memory.rss} MB`],
        [problem ?? `${count(sessions, "session")}, ${sessionsByStatus.busy ?? 0} at work`],
      ];
    });
    const head = [`Farhand ${VERSION}, up ${duration(process.uptime() * 1000)}`];
    const heads = context.sender.isAdmin ? describeHolders(await context.store.leases.holders()) : [];
    const rows = [...context.platforms.flatMap(describePlatform), head, ...heads.map((line) => [line])];
    const { fault } = context.store.health;
    return { body: [...(fault ? failure(fault).body : []), ...machines.map(lines), lines(rows)] };
  },
});

export const monitor = defineLegacyCommand({
  name: "monitor",
  group: "Machines",
  summary: "Show all sessions and their queues",
  nonBlocking: true,
  args: [{ name: "machine", choices: machineChoices }],
  async run(context, args) {
    const names = new Map((await visibleSessions(context)).map(({ id, name }) => [id, name]));
    const machines = await askEach(context, args.machine, async (machine) => {
      const { sessions } = await machine.call("monitor.sessions", {});
      const listed = sessions
        .toSorted(
          (a, b) =>
            Number(b.status === "busy") - Number(a.status === "busy") ||
            b.lastActivityAt.localeCompare(a.lastActivityAt),
        )
        .slice(0, MAX_MONITORED);
      const rows = sessions
        .filter((session) => listed.includes(session))
        .map(({ sessionId, status, path, mode, queue }): Inline[] => [
          `${names.get(sessionId) ?? "(another head's)"}: ${status}, mode ${mode}`,
          queue.userPending > 0 && `, ${queue.userPending} queued`,
          "\n   ",
          code(path),
        ]);
      if (sessions.length > listed.length) {
        rows.push([
          `and ${sessions.length - listed.length} more. `,
          code(`/ls session ${machine.name}`),
          " lists them.",
        ]);
      }
      return [[bold(machine.name), `: ${count(sessions.length, "session")}`], ...rows];
    });
    return {
      body: machines.length > 0 ? machines.map(lines) : [paragraph("There is no machine that you may use.")],
    };
  },
});

/** The named machine, or all that are in use, at once. One that fails is one line. */
async function askEach(
  context: Context,
  named: string | undefined,
  ask: (machine: Machine) => Promise<Rows>,
): Promise<Rows[]> {
  const { machines, sender } = context;
  const inUse = new Set((await visibleSessions(context)).map(({ machine }) => machine));
  const asked = named
    ? [machines.get(named, sender)]
    : machines.list(sender).filter(({ name, state }) => inUse.has(name) || state !== "idle");
  const unused = named ? [] : machines.list(sender).filter((machine) => !asked.includes(machine));
  const note: Rows[] =
    unused.length > 0
      ? [
          [
            [
              `Not in use, so not asked: ${listFirst(
                unused.map(({ name }) => name),
                10,
              )}`,
            ],
          ],
        ]
      : [];
  const answers = await Promise.all(
    asked.map((machine) =>
      machine
        .connect()
        .then(() => ask(machine))
        .catch((error: unknown): Rows => [["⚠️ ", bold(machine.name), `: ${toUserError(error).message}`]]),
    ),
  );
  return [...answers, ...note];
}

function describePlatform({ name, adapter, isServedElsewhere: isElsewhere }: Platform): Rows {
  if (!adapter.health || isElsewhere) return [];
  const { lastGoodAt, problem } = adapter.health;
  const last = lastGoodAt === undefined ? "no contact yet" : `last contact ${duration(Date.now() - lastGoodAt)} ago`;
  return [[problem || lastGoodAt === undefined ? "⚠️ " : "✅ ", bold(name), `: ${last}`, problem && `. ${problem}`]];
}
