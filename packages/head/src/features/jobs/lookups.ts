import { hasEnded } from "@farhand/protocol";
import type { OperationContext } from "../../app/operation.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import { UserError } from "../../lib/errors.ts";
import { closestMatch, normalizeName } from "../../lib/format.ts";
import type { Machine } from "../../machines/machines.ts";
import { chatOfSession } from "../../sessions/lookups.ts";
import { Jobs, type StoredJob } from "./repository.ts";

const LISTED_PERIOD_MS = 30 * 24 * 60 * 60 * 1000;

export interface JobInSession {
  readonly job: StoredJob;
  readonly session: Session;
}

/** The jobs on machines that the actor may use. Those of the chat's session come first, and then the newest. */
export async function visibleJobs(context: OperationContext): Promise<JobInSession[]> {
  const { store, machines, actor } = context;
  const found: JobInSession[] = [];
  for (const job of await store.get(Jobs).since(Date.now() - LISTED_PERIOD_MS)) {
    const session = await store.sessions.byId(job.sessionId);
    if (session && machines.mayUse(session.machine, actor)) found.push({ job, session });
  }
  return found.toSorted((a, b) => Number(isInChat(context, b.session)) - Number(isInChat(context, a.session)));
}

/** Whether this is the session of the caller's chat. */
export function isInChat(context: OperationContext, session: Session): boolean {
  const attachedChat = session.attached ? session.chat : undefined;
  return (chatOfSession(context, session.id) ?? attachedChat) === context.chat;
}

/** Finds a job by its id, or by its name as a phone may type it. Throws unless the actor may use its machine. */
export async function requireJob(
  context: OperationContext,
  typed: string,
): Promise<JobInSession & { machine: Machine }> {
  const found = (await findById(context, typed)) ?? (await requireByName(context, typed));
  return { ...found, machine: context.machines.get(found.session.machine, context.actor) };
}

async function findById({ store }: OperationContext, id: string): Promise<JobInSession | undefined> {
  const job = await store.get(Jobs).byId(id);
  const session = job && (await store.sessions.byId(job.sessionId));
  return job && session ? { job, session } : undefined;
}

async function requireByName(context: OperationContext, typed: string): Promise<JobInSession> {
  const all = await visibleJobs(context);
  const [found, other] = matchName(context, all, typed);
  if (!found) {
    const names = all.map(({ job }) => job.name);
    const closest = closestMatch(typed, names);
    const next = closest ? `Did you mean ${closest}?` : "/jobs lists them.";
    throw new UserError("job_not_found", { message: `There is no job named ${typed}.`, next });
  }
  if (other && !isInChat(context, found.session)) {
    const next = "Send the command without a name, and then choose the job.";
    throw new UserError("job_not_found", { message: `Several machines have a job named ${typed}.`, next });
  }
  return found;
}

function matchName(context: OperationContext, all: readonly JobInSession[], typed: string): JobInSession[] {
  const name = typed.toLowerCase();
  const isActiveInChat = ({ job, session }: JobInSession): boolean => isInChat(context, session) && !hasEnded(job);
  const exact = all.filter(({ job }) => job.name === name);
  if (exact.some(isActiveInChat)) return exact;
  // After a second start, `train` means the `train-2` that runs in this chat, and not the `train` that crashed.
  const reruns = all.filter((each) => isActiveInChat(each) && each.job.name.replace(/-\d+$/, "") === name);
  if (reruns.length > 0) return reruns;
  return exact.length > 0 ? exact : all.filter(({ job }) => normalizeName(job.name) === normalizeName(typed));
}
