import { audited } from "../../app/audit.ts";
import type { Context } from "../../app/legacy.ts";
import { defineLegacyCommand } from "../../app/legacy.ts";
import { inRows, paragraph, say } from "../../chat/reply.ts";
import { UserError } from "../../lib/errors.ts";
import { excerpt } from "../../lib/format.ts";
import type { Action } from "../../lib/invocation.ts";
import { isInside } from "../../lib/paths.ts";
import { requireSession, sessionInChat } from "../../sessions/lookups.ts";
import { renderLeftOut } from "../git/render-diff.ts";
import { threadNamed } from "../issues/threads.ts";
import { Runs } from "../workflows/repository.ts";

export const pullRequest = defineLegacyCommand({
  name: "pull-request",
  aliases: ["pr"],
  group: "Git",
  summary: "Open a pull request with the work on an issue",
  details:
    "It commits what is in the worktree, and pushes that to `origin` with the machine's own login. Again, it updates the pull request.",
  isPublic: true,
  async run(context, args) {
    const { store } = context;
    const choices = args.session === undefined && context.adapter.limits.isPublic ? await workInThread(context) : [];
    if (choices.length > 1) return { ...say("With which work?"), actions: inRows(choices, 1) };
    const { session, machine } = await requireSession(context, choices[0]?.args.session ?? args.session);
    const run = await store.get(Runs).byId(session.id);
    const thread = threadNamed(context, session.issue);
    if (!thread) {
      throw new UserError("bad_arguments", {
        message: "A pull request needs an issue, and this session was not begun from one.",
        next: "`/workflow build OWNER/REPO#12` begins from one. Or ask the agent to push.",
      });
    }
    if ((run && run.state !== "ended") || (await store.turns.unfinished(session.id)).length > 0) {
      throw new UserError("session_busy", { message: "The agent is still at work.", next: "Wait until it has ended." });
    }
    const { title } = await thread.tracker.read(thread.id);
    const place = { path: session.path, settings: machine.settings };
    const { worktrees } = await machine.call("worktree.list", place);
    const name = worktrees.find(({ path }) => isInside(path, session.path))?.name ?? session.name;
    return audited(
      context,
      "pull-request",
      { machine: machine.name, path: session.path, issue: thread.id },
      async () => {
        const { branch, base, commit, leftOut } = await machine
          .call("worktree.push", { ...place, name, message: `Work on ${thread.id}`, tree: args.tree })
          .catch((error: unknown) => {
            if (!(error instanceof UserError) || error.code !== "files_changed") throw error;
            const asItIs = { label: "Open it as it is now", command: "pull-request", args: { session: session.id } };
            throw new UserError(error.code, { message: error.message, offers: [asItIs] });
          });
        if (!commit) return say("Nothing has changed, so there is nothing to propose.");
        const outcome = run && args.tree ? ` Its workflow, ${run.title}, ended as “${run.outcome}”.` : "";
        const body = `Written by a coding agent for ${thread.id}.${outcome}`;
        const url = await thread.tracker.propose(thread.id, { branch, base, title: excerpt(title, 200), body });
        const link = { type: "link" as const, url, children: [{ type: "text" as const, value: url }] };
        return { body: [paragraph("The pull request is at ", link), ...renderLeftOut(leftOut)] };
      },
    );
  },
});

/** A thread's session and each of its runs has a worktree of its own. */
async function workInThread(context: Context): Promise<Action[]> {
  const runs = (await context.store.get(Runs).all()).filter(
    ({ chat, disposition }) => chat === context.chat && !disposition,
  );
  const session = await sessionInChat(context);
  return [
    ...runs
      .toReversed()
      .map(({ id, name, title, outcome }) => ({ id, label: `${name} (${title}), ${outcome ?? "under way"}` })),
    ...(session ? [{ id: session.id, label: "The conversation here" }] : []),
  ].map(({ id, label }) => ({ label, command: "pull-request", args: { session: id } }));
}
