import { defineCommand } from "../../../app/command.ts";
import type { OutputOf } from "../../../app/operation.ts";
import { bold, code, failure, type Inline, lines, type Reply, say } from "../../../chat/reply.ts";
import { count, duration, listFirst, size } from "../../../lib/format.ts";
import { machineChoices } from "../../../sessions/commands/choices.ts";
import { HEALTH, MONITOR } from "../command-refs.ts";
import { checkHeadHealth, checkMachineHealth, monitorSessions } from "../operations/health.ts";
import { byActivity } from "../session-order.ts";
import type { Survey } from "../survey.ts";

type Rows = Inline[][];
type AnswerIn<Output> = Output extends Survey<infer Answer> ? Answer : never;
type HeadHealth = OutputOf<typeof checkHeadHealth>;

const MAX_SESSIONS_PER_MACHINE = 15;
const MAX_SKIPPED_NAMES = 10;

export const health = defineCommand(HEALTH, {
  group: "Machines",
  summary: "Check the machines and the chat platforms",
  nonBlocking: true,
  args: [{ name: "machine", choices: machineChoices }],
  async run({ call }, { machine }) {
    const machines = renderSurvey(await call(checkMachineHealth, { machine }), renderMachineHealth);
    const head = await call(checkHeadHealth, {});
    const warning = head.storeProblem ? failure(head.storeProblem).body : [];
    return { body: [...warning, ...machines, lines(renderHeadHealth(head))] };
  },
});

export const monitor = defineCommand(MONITOR, {
  group: "Machines",
  summary: "Show all sessions and their queues",
  nonBlocking: true,
  args: [{ name: "machine", choices: machineChoices }],
  async run({ call }, { machine }) {
    const body = renderSurvey(await call(monitorSessions, { machine }), renderSessions);
    return body.length > 0 ? { body } : say("There is no machine that you may use.");
  },
});

/** One paragraph for each machine. */
function renderSurvey<Answer>(
  { results, skipped }: Survey<Answer>,
  renderAnswer: (machine: string, answer: Answer) => Rows,
): Reply["body"] {
  const body = results.map((result) =>
    "answer" in result
      ? lines(renderAnswer(result.machine, result.answer))
      : lines([["⚠️ ", bold(result.machine), `: ${result.failure}`]]),
  );
  if (skipped.length > 0)
    body.push(lines([[`Not checked, because they are not in use: ${listFirst(skipped, MAX_SKIPPED_NAMES)}`]]));
  return body;
}

function renderMachineHealth(machine: string, health: AnswerIn<OutputOf<typeof checkMachineHealth>>): Rows {
  const { problem, host, diskFree } = health;
  const megabytes = (amount: number): string => size(amount * 2 ** 20);
  const rows: Rows = [[problem ? "⚠️ " : "✅ ", bold(machine), `: answers in ${health.latencyMs} ms`]];
  if (host) {
    const disk = diskFree !== undefined && `, ${megabytes(diskFree)} disk`;
    rows.push([`Load ${host.load.toFixed(1)} on ${count(host.cpus, "core")}`]);
    rows.push([`Free: ${megabytes(host.memoryFree)} of ${megabytes(host.memoryTotal)} memory`, disk]);
  }
  rows.push([`Daemon ${health.version}, up ${duration(health.uptime * 1000)}, ${health.memory.rss} MB`]);
  rows.push([problem ?? `${count(health.sessions, "session")}, ${health.sessionsByStatus.busy ?? 0} working`]);
  return rows;
}

function renderHeadHealth({ platforms, version, uptimeMs, leaseHolders }: HeadHealth): Rows {
  return [
    ...platforms.map(renderPlatform),
    [`Farhand ${version}, up ${duration(uptimeMs)}`],
    ...leaseHolders.map((line) => [line]),
  ];
}

function renderPlatform({ name, lastContactAt, problem }: HeadHealth["platforms"][number]): Inline[] {
  const hasContact = lastContactAt !== undefined;
  const contact = hasContact ? `last contact ${duration(Date.now() - lastContactAt)} ago` : "no contact yet";
  return [hasContact && !problem ? "✅ " : "⚠️ ", bold(name), `: ${contact}`, problem && `. ${problem}`];
}

/** Only the most active sessions are listed, but in the daemon's order. */
function renderSessions(machine: string, sessions: AnswerIn<OutputOf<typeof monitorSessions>>): Rows {
  const listed = sessions.toSorted(byActivity).slice(0, MAX_SESSIONS_PER_MACHINE);
  const rows = sessions
    .filter((session) => listed.includes(session))
    .map(({ name, status, path, mode, queue }): Inline[] => [
      `${name ?? "(from another Farhand)"}: ${status}, mode ${mode}`,
      queue.userPending > 0 && `, ${queue.userPending} queued`,
      "\n   ",
      code(path),
    ]);
  if (sessions.length > listed.length) {
    rows.push([`and ${sessions.length - listed.length} more. `, code(`/ls session ${machine}`), " lists them."]);
  }
  return [[bold(machine), `: ${count(sessions.length, "session")}`], ...rows];
}
