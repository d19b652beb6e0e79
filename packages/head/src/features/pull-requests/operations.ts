import * as z from "zod";
import { audited } from "../../app/audit.ts";
import { defineOperation } from "../../app/operation.ts";
import { hasCode, UserError } from "../../lib/errors.ts";
import { excerpt } from "../../lib/format.ts";
import { isInside } from "../../lib/paths.ts";
import { hasUnfinishedTurn, requireSession, SessionInput, sessionInChat } from "../../sessions/lookups.ts";
import { worktreesOf } from "../git/worktree-lookups.ts";
import { PULL_REQUEST } from "../issues/command-refs.ts";
import { threadNamed } from "../issues/threads.ts";
import { Runs, type WorkflowRun } from "../workflows/repository.ts";

const MAX_TITLE = 200;

/** A session whose work could become a pull request. */
export interface PullRequestSource {
  readonly sessionId: string;
  /** The run that the session belongs to. The chat's own session has none. */
  readonly run?: Pick<WorkflowRun, "name" | "title" | "outcome">;
}

/** The chat's runs that are not merged or discarded, newest first, and then its session. Each has its own worktree. */
export const listPullRequestSources = defineOperation({
  name: "pull_request.list_sources",
  input: z.object({}),
  async run(context): Promise<PullRequestSource[]> {
    const sources = (await context.store.get(Runs).all())
      .filter(({ chat, disposition }) => chat === context.chat && !disposition)
      .map(({ id, name, title, outcome }) => ({ sessionId: id, run: { name, title, outcome } }))
      .toReversed();
    const session = await sessionInChat(context);
    return session ? [...sources, { sessionId: session.id }] : sources;
  },
});

/** Commits and pushes a session's worktree, and opens or updates its pull request. Returns nothing if nothing changed. */
export const openPullRequest = defineOperation({
  name: "pull_request.open",
  input: SessionInput.extend({
    /** The id of the files that the person has seen. If they have changed since, it fails with `files_changed`. */
    tree: z.string().optional(),
  }),
  async run(context, { sessionId, tree }) {
    const { store } = context;
    const { session, machine } = await requireSession(context, sessionId);
    const run = await store.get(Runs).byId(session.id);
    const thread = threadNamed(context, session.issue);
    if (!thread) {
      throw new UserError("bad_arguments", {
        message: "A pull request needs an issue, and this session was not started from one.",
        next: "Start from an issue with `/workflow build OWNER/REPO#12`, or ask the agent to push.",
      });
    }
    if ((run && run.state !== "ended") || (await hasUnfinishedTurn(store, session.id))) {
      throw new UserError("session_busy", {
        message: "The agent is still working.",
        next: "Wait until it has finished.",
      });
    }
    const { title } = await thread.tracker.read(thread.id);
    const { path } = session;
    const worktrees = await worktreesOf({ machine, path });
    const name = worktrees.find((worktree) => isInside(worktree.path, path))?.name ?? session.name;
    return audited(context, "pull-request", { machine: machine.name, path, issue: thread.id }, async () => {
      const { branch, base, commit, leftOut } = await machine
        .call("worktree.push", { path, settings: machine.settings, name, message: `Work on ${thread.id}`, tree })
        .catch((error: unknown) => {
          if (!hasCode(error, "files_changed")) throw error;
          const offers = [PULL_REQUEST.button("Open it as it is now", { session: session.id })];
          throw new UserError(error.code, { message: error.message, offers });
        });
      if (!commit) return undefined;
      const outcome = run && tree ? ` Its workflow, ${run.title}, ended as “${run.outcome}”.` : "";
      const body = `Written by a coding agent for ${thread.id}.${outcome}`;
      const url = await thread.tracker.propose(thread.id, { branch, base, title: excerpt(title, MAX_TITLE), body });
      return { url, leftOut };
    });
  },
});
