import { randomUUID } from "node:crypto";
import type { Diff, Mode, Worktree } from "@farhand/protocol";
import type { Generated, Selectable, SelectQueryBuilder } from "kysely";
import type { Actor } from "../../db/repositories/inbox.ts";
import type { InTransaction, Scope, Tables } from "../../db/tables.ts";
import type { ReviewVerdict, Workflow } from "./workflow.ts";

export type Outcome = "passed" | "unchecked" | "failed" | "rejected" | "cancelled";

export const DECISIONS = ["approve", "reject", "revise"] as const;
export type Decision = (typeof DECISIONS)[number];

export interface RoleAgent {
  readonly cli: string;
  readonly model: string | null;
}

/** What the person asked for. It never changes. */
export interface RunSpec {
  /** Also the id of the run's own session, which is in its worktree and runs its checks. */
  readonly id: string;
  readonly name: string;
  /** The workflow's name. */
  readonly title: string;
  readonly workflow: Workflow;
  readonly task: string;
  /** The issue that the task is about, and the description of it that the agents get. */
  readonly issue?: { readonly id: string; readonly briefing: string };
  readonly machine: string;
  readonly worktree: Pick<Worktree, "path" | "origin" | "base">;
  readonly mode: Mode;
  /** The session that the run was started from. The run's mode is never less strict than that session's. */
  readonly parent?: string;
  readonly roleAgents: Readonly<Record<string, RoleAgent>>;
  /** What `check: auto` runs. */
  readonly check?: { readonly command: string; readonly isTyped: boolean };
  readonly maxCost?: number;
  readonly by: Pick<Actor, "id" | "name">;
}

interface RunProgress {
  readonly chat: string;
  readonly state: Tables["runs"]["state"];
  readonly outcome?: Outcome;
  /** Why the run's machine does not answer. */
  readonly problem?: string;
  /** The files that the run changed. The patch is kept only when it is short. */
  readonly changes?: Pick<Diff, "files" | "leftOut" | "ignored" | "base" | "tree"> & { readonly patch?: string };
  readonly disposition?: "merged" | "discarded";
}

export interface WorkflowRun extends RunSpec, RunProgress {
  readonly drawn: boolean;
}

interface StepResult {
  /** A step that could not be carried out is `broken`. A retry makes it `dropped`, and adds a new record. */
  readonly state: "open" | "done" | "broken" | "dropped";
  readonly passed?: boolean;
  /** What the agent answered, the end of the check's log, or the note at a gate. */
  readonly output?: string;
  readonly verdict?: ReviewVerdict;
  /** How a check's command ended, in words. */
  readonly ending?: string;
  /** The id of the files as a check left them. */
  readonly tree?: string;
  readonly decision?: Decision;
  readonly by?: string;
  readonly error?: { readonly message: string; readonly next?: string };
}

export interface NewStep {
  readonly key: string;
  /** The step's id in the workflow. */
  readonly step: string;
  readonly kind: "agent" | "review" | "check" | "gate";
  readonly mode?: Mode;
  readonly cli?: string;
  readonly command?: string;
  readonly gate?: {
    readonly question: string;
    /** The ids of the step records whose results the gate shows. */
    readonly about?: readonly string[];
    readonly canRevise?: boolean;
    readonly commands?: readonly string[];
    /** At a gate for the cost limit, the dollars that had been spent. */
    readonly spent?: number;
  };
}

/** One attempt at a step. Its id is also that of its session or its job, so a restart cannot start either twice. */
export interface StepRecord extends NewStep, StepResult {
  readonly id: string;
  readonly runId: string;
  readonly startedAt: number;
  readonly endedAt?: number;
  readonly drawn: boolean;
}

export function isUnfinished({ state }: StepRecord): boolean {
  return state === "open" || state === "broken";
}

/** Whether the run reached its end with nothing failing. */
export function hasSucceeded({ outcome }: WorkflowRun): boolean {
  return outcome === "passed" || outcome === "unchecked";
}

/** The runs of workflows, and their steps. */
export class Runs {
  constructor(private readonly scope: Scope) {}

  async add(spec: RunSpec, chat: string): Promise<void> {
    const row = { id: spec.id, chat, state: "queued", data: toStoredRun(spec), created_at: Date.now() } as const;
    await this.scope.db.insertInto("runs").values(row).execute();
    await this.changed(spec.id);
  }

  async byId(id: string): Promise<WorkflowRun | undefined> {
    return (await read(this.select().where("id", "=", id)))[0];
  }

  /** The oldest first. */
  all(): Promise<WorkflowRun[]> {
    return read(this.select());
  }

  /** The runs that have not ended, or whose end has not been shown in chat. */
  unsettled(): Promise<WorkflowRun[]> {
    return read(this.select().where(({ or, eb }) => or([eb("state", "!=", "ended"), eb("drawn", "=", 0)])));
  }

  async update(this: Runs & InTransaction, id: string, change: Partial<RunProgress>): Promise<void> {
    const run = await this.byId(id);
    if (!run) return;
    const { chat, state, drawn: _drawn, ...data } = { ...run, ...change };
    await this.scope.db
      .updateTable("runs")
      .set({ chat, state, data: toStoredRun(data) })
      .where("id", "=", id)
      .execute();
    await this.changed(id);
  }

  /** Returns false if the run is already ending or has ended. */
  async cancel(this: Runs & InTransaction, id: string): Promise<boolean> {
    const run = await this.byId(id);
    if (!run || run.outcome) return false;
    await this.update(id, { state: "ending", outcome: "cancelled" });
    return true;
  }

  async addStep(runId: string, step: NewStep): Promise<void> {
    const data = JSON.stringify({ ...step, state: "open", startedAt: Date.now() });
    await this.scope.db.insertInto("steps").values({ id: randomUUID(), run_id: runId, data }).execute();
    await this.changed(runId);
  }

  async step(id: string): Promise<StepRecord | undefined> {
    const row = await this.scope.db.selectFrom("steps").selectAll().where("id", "=", id).executeTakeFirst();
    return row && toStep(row);
  }

  async stepIdsAmong(ids: readonly string[]): Promise<string[]> {
    if (ids.length === 0) return [];
    const rows = await this.scope.db.selectFrom("steps").select("id").where("id", "in", ids).execute();
    return rows.map(({ id }) => id);
  }

  async steps(runId: string): Promise<StepRecord[]> {
    const rows = this.scope.db.selectFrom("steps").selectAll().where("run_id", "=", runId).orderBy("position");
    return (await rows.execute()).map(toStep);
  }

  async closeStep({ id, runId, drawn: _drawn, ...step }: StepRecord, result: StepResult): Promise<void> {
    const data = JSON.stringify({ endedAt: Date.now(), ...step, ...result });
    await this.scope.db.updateTable("steps").set({ data, drawn: 0 }).where("id", "=", id).execute();
    await this.changed(runId);
  }

  /** Marks the run as changed for its presenter. It is for changes that are stored elsewhere, as in a step's turn. */
  async redraw(id: string): Promise<void> {
    await this.scope.db.updateTable("runs").set({ drawn: 0 }).where("id", "=", id).execute();
    this.scope.announce("run.progressed", id);
  }

  async markPresented({ id, chat }: WorkflowRun): Promise<void> {
    await this.scope.db.updateTable("runs").set({ drawn: 1 }).where("id", "=", id).execute();
    await this.scope.db
      .updateTable("steps")
      .set({ drawn: 1 })
      .where("run_id", "=", id)
      .where("drawn", "=", 0)
      .execute();
    this.scope.announce("outbox.changed", chat);
  }

  /** Runs that have not ended are shown again in the new chat, with their open gates. */
  async moveChat(from: string, to: string): Promise<void> {
    const update = this.scope.db.updateTable("runs").set({ chat: to }).where("chat", "=", from);
    for (const { id, state } of await update.returning(["id", "state"]).execute()) {
      if (state !== "ended") await this.redraw(id);
    }
  }

  private async changed(id: string): Promise<void> {
    await this.redraw(id);
    this.scope.announce("run.changed", id);
  }

  private select(): SelectQueryBuilder<Tables, "runs", Selectable<Tables["runs"]>> {
    return this.scope.db.selectFrom("runs").selectAll().orderBy("created_at");
  }
}

type RunData = RunSpec & Omit<RunProgress, "chat" | "state">;

/** The JSON of a run keeps the keys of release 0.1.0: `cast` for `roleAgents`, and `fate` for `disposition`. */
interface StoredRun extends Omit<RunData, "roleAgents" | "disposition"> {
  readonly cast: RunData["roleAgents"];
  readonly fate?: RunData["disposition"];
}

function toStoredRun({ roleAgents, disposition, ...rest }: RunData): string {
  const stored: StoredRun = { ...rest, cast: roleAgents, fate: disposition };
  return JSON.stringify(stored);
}

function fromStoredRun(json: string): RunData {
  const { cast, fate, ...rest } = JSON.parse(json) as StoredRun;
  return { ...rest, roleAgents: cast, disposition: fate };
}

async function read(query: SelectQueryBuilder<Tables, "runs", Selectable<Tables["runs"]>>): Promise<WorkflowRun[]> {
  const rows = await query.execute();
  return rows.map(({ data, chat, state, drawn }) => ({
    ...fromStoredRun(data),
    chat,
    state,
    drawn: drawn === 1,
  }));
}

function toStep({ id, run_id, data, drawn }: Selectable<Tables["steps"]>): StepRecord {
  return { ...(JSON.parse(data) as StepRecord), id, runId: run_id, drawn: drawn === 1 };
}

declare module "../../db/tables.ts" {
  interface Tables {
    runs: {
      /** Also the id of the run's own session. */
      id: string;
      chat: string;
      /** Only `running` counts against the limit. `waiting` means waiting for a person. */
      state: "queued" | "running" | "waiting" | "ending" | "ended";
      /** JSON: the rest of the run, with its copy of the workflow. */
      data: string;
      drawn: Generated<number>;
      created_at: number;
    };
    steps: { position: Generated<number>; id: string; run_id: string; data: string; drawn: Generated<number> };
  }
  interface Topics {
    /** The run or one of its steps has a new state. */
    "run.changed": "run";
    /** Something that is shown of the run has changed, such as the activity of a step. */
    "run.progressed": "run";
  }
}
