import type { SessionInfo } from "@farhand/protocol";
import { defineCommand } from "../../../app/command.ts";
import type { OutputOf } from "../../../app/operation.ts";
import { bold, code, type Inline, inRows, lines, paragraph, type Reply, say } from "../../../chat/reply.ts";
import { count, listFirst } from "../../../lib/format.ts";
import { resumeButton } from "../../../sessions/command-refs.ts";
import { machineChoices } from "../../../sessions/commands/choices.ts";
import { RECOVER } from "../command-refs.ts";
import { recoverMachine } from "../operations/recover.ts";

type RecoverResult = OutputOf<typeof recoverMachine>;

/** About one screen of a phone. */
const MAX_LISTED = 8;

export const recover = defineCommand(RECOVER, {
  group: "Machines",
  summary: "Take over the sessions and jobs that a machine still has",
  details:
    "Use it after Farhand's database was lost or restored from a backup. It lists what it finds, and asks before it changes anything. The sessions get new names.",
  adminOnly: true,
  args: [{ name: "machine", question: "From which machine?", choices: machineChoices }],
  async run({ call }, { machine, confirmed }) {
    const result = await call(recoverMachine, { machine, confirmed: Boolean(confirmed) });
    switch (result.outcome) {
      case "nothing_found":
        return say(`There is nothing to recover: Farhand knows all sessions and jobs on ${result.machine}.`);
      case "needs_confirmation":
        return askToRecover(result);
      case "recovered":
        return renderRecovered(result);
    }
  },
});

function askToRecover(result: RecoverResult): Reply {
  const { machine, sessions, unfinishedJobs } = result;
  const rows = sessions.slice(0, MAX_LISTED).map((session): Inline[] => ["• ", ...describeSession(session)]);
  if (sessions.length > MAX_LISTED) rows.push([`• and ${sessions.length - MAX_LISTED} more`]);
  if (unfinishedJobs.length > 0) rows.push([`• jobs: ${listFirst(unfinishedJobs.map((job) => job.name))}`]);
  return {
    body: [
      lines([[bold(machine), ` has ${describeAmounts(result)} that Farhand does not know:`], ...rows]),
      paragraph("If another Farhand also uses this account, they may belong to it. Both would then show them."),
    ],
    actions: [[RECOVER.button("Take them over", { machine, confirmed: "yes" }, { stance: "accept" })]],
  };
}

function renderRecovered(result: RecoverResult): Reply {
  const { machine, recovered } = result;
  const listed = recovered.slice(0, MAX_LISTED);
  const rows = listed.map(({ name, info }): Inline[] => [bold(name), ": ", ...describeSession(info)]);
  if (recovered.length > listed.length) rows.push([code(`/ls session ${machine}`), " lists all of them."]);
  return {
    body: [lines([[`Took over ${describeAmounts(result)} on ${machine}.`], ...rows])],
    actions: inRows(listed.map(resumeButton), 2),
  };
}

function describeSession({ path, cliType, status }: SessionInfo): Inline[] {
  return [`${cliType} in `, code(path), status === "busy" && ", working"];
}

function describeAmounts({ sessions, unfinishedJobs }: RecoverResult): string {
  const amounts = [
    sessions.length > 0 && count(sessions.length, "session"),
    unfinishedJobs.length > 0 && count(unfinishedJobs.length, "unfinished job"),
  ];
  return amounts.filter(Boolean).join(" and ");
}
