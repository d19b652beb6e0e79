import type { ReactNode } from "react";
import { type Feeds, type RunRow, WORKFLOW } from "../head.ts";
import { CardView, CommandButton } from "../parts/card.tsx";
import { argName, CommandDialog, LocationFields, NO_AUTOCORRECT } from "../parts/command-dialog.tsx";
import { Badge, Empty, NotFound, Page, Row, Section } from "../parts/layout.tsx";

const BUILT_IN_WORKFLOWS = ["build", "quick", "deep"];

export function WorkflowsPage({ runs }: Partial<Pick<Feeds, "runs">>): ReactNode {
  const newRun = (
    <CommandDialog title="New run" action="Start" command={WORKFLOW}>
      <label>
        Task
        <textarea name={argName(WORKFLOW, "text")} rows={3} required />
      </label>
      <label>
        Workflow
        <input
          name={argName(WORKFLOW, "action")}
          list="built-in-workflows"
          placeholder="build, quick, deep, or one of your own"
          required
          {...NO_AUTOCORRECT}
        />
      </label>
      <datalist id="built-in-workflows">
        {BUILT_IN_WORKFLOWS.map((name) => (
          <option key={name} value={name} />
        ))}
      </datalist>
      <input type="hidden" name={argName(WORKFLOW, "isName")} value="yes" />
      <LocationFields />
      <label>
        Check command
        <input name={argName(WORKFLOW, "check")} placeholder="The project's own tests" {...NO_AUTOCORRECT} />
      </label>
    </CommandDialog>
  );
  return (
    <Page title="Workflows" aside={newRun}>
      {runs &&
        (runs.length > 0 ? (
          <RunRows runs={runs} />
        ) : (
          <Empty>
            A workflow plans a task, does the work, tests it and reviews it before the merge. It stops and asks when you
            need to decide.
          </Empty>
        ))}
    </Page>
  );
}

function RunBadge({ status }: { status: string }): ReactNode {
  return <Badge status={status} label={status === "waiting" ? "needs you" : status} />;
}

export function RunRows({ runs }: { runs: readonly RunRow[] }): ReactNode {
  return (
    <div className="rows">
      {runs.map(({ id, name, title, task, machine, standing: status, fate: disposition }) => (
        <Row
          key={id}
          link={`workflows/${id}`}
          title={task}
          detail={`${name} · ${title} · ${machine}`}
          note={disposition}
        >
          <RunBadge status={status} />
        </Row>
      ))}
    </div>
  );
}

export function RunPage({ run }: Partial<Pick<Feeds, "run">>): ReactNode {
  if (!run) return <NotFound value={run} what="run" back="workflows" />;
  const { id, name, title, task, machine, standing: status, fate: disposition, cards, steps, mayCancel } = run;
  return (
    <Page title={name} back="workflows" aside={<RunBadge status={status} />}>
      <div className="card">
        <small>
          {title} on {machine}
        </small>
        <p className="as-written">{task}</p>
        <div className="buttons">
          {disposition === undefined && (
            <a className="button" href={`#/session/${id}/changes`}>
              Changes
            </a>
          )}
          {mayCancel && (
            <CommandButton invocation={WORKFLOW.invocation({ action: "cancel", text: name })}>
              Cancel the run
            </CommandButton>
          )}
        </div>
      </div>
      {cards.map((card) => (
        <CardView key={JSON.stringify(card.buttons)} card={card} />
      ))}
      <Section title="Steps">
        {steps.length === 0 && <Empty>No step has started yet.</Empty>}
        <div className="rows">
          {steps.map((step) => (
            <details key={step.id} className="step">
              <summary className="row">
                <span className="what">
                  <strong>{step.label}</strong>
                  <small>{step.facts}</small>
                </span>
                <Badge status={step.standing} />
              </summary>
              <CardView card={step.output} />
              {step.hasSession && <a href={`#/session/${step.id}`}>The agent's whole conversation</a>}
            </details>
          ))}
        </div>
      </Section>
    </Page>
  );
}
