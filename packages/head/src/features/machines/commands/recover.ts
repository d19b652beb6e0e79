import { hasEnded, type Job, type SessionInfo } from "@farhand/protocol";
import type { Context } from "../../app/legacy.ts";
import { defineLegacyCommand } from "../../app/legacy.ts";
import { bold, code, type Inline, inRows, lines, paragraph, type Reply, say } from "../../chat/reply.ts";
import type { Records } from "../../db/records.ts";
import { count, listFirst } from "../../lib/format.ts";
import type { Machine } from "../../machines/machines.ts";
import { resumeButton } from "../../sessions/command-refs.ts";
import { machineChoices } from "../../sessions/commands/choices.ts";
import { newSessionName } from "../../sessions/names.ts";

/** About one screen of a phone. */
const MAX_LISTED = 8;

/** What a machine has, and the store does not. */
interface Unknown {
  /** Those at work first, and then the most recent. */
  readonly sessions: readonly SessionInfo[];
  readonly liveJobs: readonly Job[];
}

export const recover = defineLegacyCommand<"machine">({
  name: "recover",
  group: "Machines",
  summary: "Take over the sessions and jobs that a machine still has",
  details:
    "Use it after Farhand's database was lost, or restored from a backup. It lists what it finds, and asks first. The sessions get new names.",
  adminOnly: true,
  args: [{ name: "machine", question: "From which machine?", choices: machineChoices }],
  async run(context, args): Promise<Reply> {
    const machine = context.machines.get(args.machine, context.sender);
    await machine.connect(context.progress);
    const { sessions } = await machine.call("session.list", {});
    const { jobs } = await machine.call("job.list", {});
    const unknown = await findUnknown(context.store, sessions, jobs);
    if (unknown.sessions.length + unknown.liveJobs.length === 0) {
      return say(`There is nothing to recover: Farhand knows all sessions and jobs on ${machine.name}.`);
    }
    if (args.confirmed) return takeOver(context, machine, unknown);
    const confirmation = {
      label: "Take them over",
      command: recover.name,
      args: { machine: machine.name, confirmed: "yes" },
    };
    return { body: describeUnknown(machine, unknown), actions: [[{ ...confirmation, stance: "accept" }]] };
  },
});

async function findUnknown(store: Records, sessions: readonly SessionInfo[], jobs: readonly Job[]): Promise<Unknown> {
  // Read in this order, since a session moves from the first to the second.
  const starting = await store.sessionStarts.ids();
  const known = await store.sessions.allIds();
  const isUnknown = ({ sessionId }: { sessionId: string }): boolean =>
    !known.has(sessionId) && !starting.includes(sessionId);
  const isBusy = ({ status }: SessionInfo): number => Number(status === "busy");
  return {
    sessions: sessions
      .filter(isUnknown)
      .sort((a, b) => isBusy(b) - isBusy(a) || b.lastActivityAt.localeCompare(a.lastActivityAt)),
    liveJobs: jobs.filter((job) => isUnknown(job) && !hasEnded(job)),
  };
}

function describeUnknown({ name }: Machine, unknown: Unknown): Reply["body"] {
  const { sessions, liveJobs } = unknown;
  const rows = sessions.slice(0, MAX_LISTED).map((session): Inline[] => ["• ", ...describeSession(session)]);
  if (sessions.length > MAX_LISTED) rows.push([`• and ${sessions.length - MAX_LISTED} more`]);
  if (liveJobs.length > 0) rows.push([`• jobs: ${listFirst(liveJobs.map((job) => job.name))}`]);
  return [
    lines([[bold(name), ` has ${countUnknown(unknown)} that Farhand does not know:`], ...rows]),
    paragraph("If another Farhand also uses this account, they may belong to it. Both would then show them."),
  ];
}

async function takeOver({ store, chat }: Context, machine: Machine, unknown: Unknown): Promise<Reply> {
  const { host, health } = await machine.connect();
  const named = await store.transaction(async ({ sessions, machines }) => {
    await machines.initCursor({ machine: machine.name, host }, health.cursor);
    const taken = new Set((await sessions.all()).map(({ name }) => name));
    const added: { name: string; info: SessionInfo }[] = [];
    for (const info of unknown.sessions) {
      if (await sessions.byId(info.sessionId)) continue;
      const name = newSessionName(taken);
      taken.add(name);
      added.push({ name, info });
      const { sessionId: id, path, mode, model, cliType: cli, sdkSessionId: conversation_id } = info;
      const session = { id, name, machine: machine.name, host, path, mode, model, cli, conversation_id };
      await sessions.addRecovered({ ...session, used_at: Date.parse(info.lastActivityAt), destroyed: 0 }, chat);
    }
    for (const { sessionId: id } of unknown.liveJobs) {
      if (await sessions.byId(id)) continue;
      const session = {
        id,
        name: id,
        machine: machine.name,
        host,
        path: "",
        model: null,
        cli: "",
        conversation_id: null,
      };
      await sessions.addRecovered({ ...session, mode: "plan", used_at: Date.now(), destroyed: 1 }, chat);
    }
    return added;
  });
  const listed = named.slice(0, MAX_LISTED);
  const rows = listed.map(({ name, info }): Inline[] => [bold(name), ": ", ...describeSession(info)]);
  if (named.length > listed.length) rows.push([code(`/ls session ${machine.name}`), " lists all of them."]);
  return {
    body: [lines([[`Took over ${countUnknown(unknown)} on ${machine.name}.`], ...rows])],
    actions: inRows(listed.map(resumeButton), 2),
  };
}

function describeSession({ path, cliType, status }: SessionInfo): Inline[] {
  return [`${cliType} in `, code(path), status === "busy" && ", at work"];
}

function countUnknown({ sessions, liveJobs }: Unknown): string {
  const amounts = [
    sessions.length > 0 && count(sessions.length, "session"),
    liveJobs.length > 0 && count(liveJobs.length, "unfinished job"),
  ];
  return amounts.filter(Boolean).join(" and ");
}
