import { defineCommand } from "../../app/command.ts";
import { inRows, paragraph, say } from "../../chat/reply.ts";
import type { Action } from "../../lib/invocation.ts";
import { renderLeftOut } from "../git/render-diff.ts";
import { PULL_REQUEST } from "../issues/command-refs.ts";
import { listPullRequestSources, openPullRequest, type PullRequestSource } from "./operations.ts";

export const pullRequest = defineCommand(PULL_REQUEST, {
  aliases: ["pr"],
  group: "Git",
  summary: "Open a pull request with the work on an issue",
  details:
    "It commits the worktree's changes and pushes them to `origin` with the machine's own login. Send it again to update the pull request.",
  isPublic: true,
  async run({ call, limits }, args) {
    const sources = args.session === undefined && limits.isPublic ? await call(listPullRequestSources, {}) : [];
    if (sources.length > 1)
      return { ...say("Which work should the pull request contain?"), actions: inRows(sources.map(sourceButton), 1) };
    const opened = await call(openPullRequest, { sessionId: sources[0]?.sessionId ?? args.session, tree: args.tree });
    if (!opened) return say("No pull request was opened, because no file has changed.");
    const { url, leftOut } = opened;
    const link = { type: "link" as const, url, children: [{ type: "text" as const, value: url }] };
    return { body: [paragraph("The pull request is at ", link), ...renderLeftOut(leftOut)] };
  },
});

function sourceButton({ sessionId, run }: PullRequestSource): Action {
  const label = run ? `${run.name} (${run.title}), ${run.outcome ?? "in progress"}` : "The conversation here";
  return PULL_REQUEST.button(label, { session: sessionId });
}
