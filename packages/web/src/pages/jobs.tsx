import type { ReactNode } from "react";
import { duration, type Feeds, GET, type JobRow, KILL_ASKING, LOOK_INTO, size } from "../head.ts";
import { CommandButton } from "../parts/card.tsx";
import { CodeBlock } from "../parts/code.tsx";
import { Badge, Empty, NotFound, Page, Row, Scroller, Section, timeAgo } from "../parts/layout.tsx";

export function JobsPage({ jobs }: Partial<Pick<Feeds, "jobs">>): ReactNode {
  return (
    <Page title="Jobs">
      {jobs &&
        (jobs.length > 0 ? (
          <JobRows jobs={jobs} />
        ) : (
          <Empty>
            There were no jobs in the last 30 days. To start one, send <code>/run --gpus 1 python train.py</code> in a
            session. A job keeps running even if the agent or Farhand stops.
          </Empty>
        ))}
    </Page>
  );
}

export function JobRows({ jobs }: { jobs: readonly JobRow[] }): ReactNode {
  return (
    <div className="rows">
      {jobs.map((job) => (
        <Row
          key={job.jobId}
          link={`jobs/${job.jobId}`}
          title={job.name}
          detail={`${job.machine} · ${job.command}`}
          note={job.state === "running" ? job.tail.split("\n").at(-1) : (job.reason ?? timeAgo(job.createdAt))}
        >
          <JobBadge state={job.state} />
        </Row>
      ))}
    </div>
  );
}

/** Other badges use "waiting" to mean waiting for a person, so a waiting job is shown as "queued". */
const JOB_STATUSES: Partial<Record<JobRow["state"], string>> = { waiting: "queued", killed: "stopped" };

function JobBadge({ state }: Pick<JobRow, "state">): ReactNode {
  return <Badge status={JOB_STATUSES[state] ?? state} />;
}

export function JobPage({ job }: Partial<Pick<Feeds, "job">>): ReactNode {
  if (!job) return <NotFound value={job} what="job" back="jobs" />;
  const {
    jobId,
    sessionId,
    name,
    machine,
    place,
    state,
    reason,
    exitCode,
    elapsedMs,
    command,
    tail,
    log,
    bytes,
    problem,
  } = job;
  const facts = [
    machine,
    place,
    state === "running" ? `started ${timeAgo(job.createdAt)}` : elapsedMs !== undefined && duration(elapsedMs),
    exitCode !== undefined && `exit code ${exitCode}`,
    reason,
  ];
  const downloadButton = bytes ? (
    <CommandButton invocation={GET.invocation({ path: log, session: sessionId })}>
      Whole log ({size(bytes)})
    </CommandButton>
  ) : undefined;
  return (
    <Page title={name} back="jobs" aside={<JobBadge state={state} />}>
      <div className="card">
        <small>{facts.filter(Boolean).join(" · ")}</small>
        <CodeBlock text={command} language="sh" />
        <div className="buttons">
          <a className="button" href={`#/session/${sessionId}`}>
            Open the session
          </a>
          {state === "running" || state === "waiting" ? (
            <CommandButton invocation={KILL_ASKING.invocation({ job: jobId })}>Stop</CommandButton>
          ) : (
            <CommandButton invocation={LOOK_INTO.invocation({ job: jobId })}>Ask the agent</CommandButton>
          )}
        </div>
      </div>
      <Section title="Log" aside={downloadButton}>
        {problem && <p className="problem">{problem} These are the last lines that Farhand received.</p>}
        {tail ? (
          <Scroller className="log">
            <pre>{tail}</pre>
          </Scroller>
        ) : (
          <Empty>The job has not printed anything.</Empty>
        )}
      </Section>
    </Page>
  );
}
