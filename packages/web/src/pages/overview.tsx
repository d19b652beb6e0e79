import type { ReactNode } from "react";
import { type Feeds, START } from "../head.ts";
import { CardView } from "../parts/card.tsx";
import { argName, CommandDialog, LocationFields } from "../parts/command-dialog.tsx";
import { Empty, Page, Section } from "../parts/layout.tsx";
import { JobRows } from "./jobs.tsx";
import { Machines } from "./machines.tsx";
import { SessionRows } from "./sessions.tsx";
import { RunRows } from "./workflows.tsx";

const AGENTS = { claude: "Claude Code", codex: "Codex", gemini: "Gemini CLI", opencode: "OpenCode" };
const URGENCY = ["asking", "working", "idle"];

export function OverviewPage({ overview, machines }: Partial<Pick<Feeds, "overview" | "machines">>): ReactNode {
  const start = (
    <CommandDialog title="New session" action="Start" command={START}>
      <LocationFields />
      <label>
        Agent
        <select name={argName(START, "cli")}>
          <option value="">Default</option>
          {Object.entries(AGENTS).map(([name, title]) => (
            <option key={name} value={name}>
              {title}
            </option>
          ))}
        </select>
      </label>
      <label className="checkbox">
        <input type="checkbox" name={argName(START, "worktree")} />
        Use a separate git worktree
      </label>
    </CommandDialog>
  );
  if (!overview || !machines) return <Page title="Overview" aside={start} />;
  const { needs, sessions, sessionCount, jobs = [], runs = [] } = overview;
  const allSessions = sessionCount > sessions.length && <a href="#/sessions">All {sessionCount} sessions</a>;
  return (
    <Page title="Overview" aside={start}>
      {needs.length > 0 && (
        <Section title="Needs you">
          <div className="grid wide">
            {needs.map(({ key, title, machine, link, card }) => (
              <CardView key={key} card={card}>
                <small>
                  <a href={`#/${link}`}>{title}</a> on {machine}
                </small>
              </CardView>
            ))}
          </div>
        </Section>
      )}
      <Section title="Machines">
        <Machines machines={machines} />
      </Section>
      <Section title="Sessions" aside={allSessions}>
        {sessions.length === 0 ? (
          <Empty>
            A session is one conversation with an agent, in a folder on one of your machines. Press “New session” to
            start one.
          </Empty>
        ) : (
          <SessionRows sessions={sessions.toSorted((a, b) => URGENCY.indexOf(a.state) - URGENCY.indexOf(b.state))} />
        )}
      </Section>
      {jobs.length > 0 && (
        <Section title="Jobs">
          <JobRows jobs={jobs} />
        </Section>
      )}
      {runs.length > 0 && (
        <Section title="Workflows">
          <RunRows runs={runs} />
        </Section>
      )}
    </Page>
  );
}
