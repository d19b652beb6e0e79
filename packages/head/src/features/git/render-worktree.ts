import type { OutputOf } from "../../app/operation.ts";
import type { OutgoingFile } from "../../chat/adapter.ts";
import { advice, bold, code, lines, paragraph, type Reply, say } from "../../chat/reply.ts";
import { count } from "../../lib/format.ts";
import { START } from "../../sessions/command-refs.ts";
import { worktreeButton } from "./command-refs.ts";
import type { listWorktrees, MergeResult, RemovalResult } from "./operations/worktrees.ts";
import { renderLeftOut } from "./render-diff.ts";
import { describeOtherLosses, renderLostFiles } from "./render-losses.ts";

const MAX_OFFERED = 8;

export function renderWorktreeList(worktrees: OutputOf<typeof listWorktrees>): Reply {
  if (worktrees.length === 0) {
    return {
      body: [advice("This repository has no Farhand worktrees. `/start MACHINE PATH --worktree` creates one.")],
    };
  }
  const rows = worktrees.map(({ name, base, unmerged, uncommitted, isCurrent }) => {
    const work = [
      unmerged > 0 && count(unmerged, "commit"),
      uncommitted.length > 0 && count(uncommitted.length, "uncommitted file"),
    ].filter(Boolean);
    return [bold(name), isCurrent && " (this one)", `: ${work.join(" and ") || "nothing"} to merge into ${base}`];
  });
  const actions = worktrees.slice(0, MAX_OFFERED).map((worktree) => {
    const merge = worktreeButton(`Merge ${worktree.name}`, worktree, { action: "merge" });
    const remove = worktreeButton(`Remove ${worktree.name}`, worktree, { action: "remove" });
    return worktree.unmerged + worktree.uncommitted.length > 0 ? [merge, remove] : [remove];
  });
  return { body: [lines(rows)], actions };
}

export function renderMerge({ worktree, base, commit, leftOut, removal }: MergeResult): Reply {
  const { name } = worktree;
  const outcome = commit
    ? paragraph("Merged ", bold(name), " into ", code(base), ", now at ", code(commit), ".")
    : paragraph(`Nothing to merge: ${base} already has all the changes of ${name}.`);
  const body = [outcome, ...renderLeftOut(leftOut)];
  const losses = removal ? describeOtherLosses(removal) : [];
  if (losses.length > 0) body.push(paragraph(`Removing the worktree also removes ${losses.join("; ")}.`));
  // Without a token, the button asks first.
  const remove = worktreeButton("Remove the worktree", worktree, { action: "remove", confirmed: removal?.token });
  return { body, actions: [[remove]] };
}

/** `file` is to be sent before the reply, so that the question and its button are the last thing in the chat. */
export function renderRemoval(result: RemovalResult): { reply: Reply; file?: OutgoingFile } {
  const { worktree } = result;
  const { name } = worktree;
  if (result.kind === "removed") {
    const reply = say("Removed ", bold(name), " and its branch.");
    const start = START.button("Start in the main checkout", { machine: worktree.machine, path: worktree.origin });
    return { reply: result.endedChatSession ? { ...reply, actions: [[start]] } : reply };
  }
  const { losses } = result;
  const { rows, file } = renderLostFiles(name, losses.files);
  const items = rows.concat(describeOtherLosses(losses).map((text) => [text])).map((row) => ["• ", ...row]);
  const reply = {
    body: [lines([["Remove ", bold(name), "? This cannot be undone. You would lose:"], ...items])],
    actions: [[worktreeButton(`Remove ${name}`, worktree, { action: "remove", confirmed: losses.token })]],
  };
  return { reply, file };
}
