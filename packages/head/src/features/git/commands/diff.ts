import { LIMITS } from "@farhand/protocol";
import { defineCommand } from "../../../app/command.ts";
import { size } from "../../../lib/format.ts";
import { DIFF } from "../command-refs.ts";
import { getDiff } from "../operations/changes.ts";
import { renderDiff, shortPatch } from "../render-diff.ts";

export const diff = defineCommand(DIFF, {
  group: "Git",
  summary: "Show what has changed in the files",
  details:
    "It shows all changes that are not committed, including new files. In a worktree, it shows all changes that are not in the base branch.",
  repeatable: true,
  async run(context, args) {
    const { session, diff: changes } = await context.call(getDiff, { sessionId: args.session });
    const patch = shortPatch(changes.patch);
    if (patch !== undefined) return { body: renderDiff(changes, patch) };
    const status = changes.isCut ? `The file has only the first ${size(LIMITS.patchBytes)} of the patch` : undefined;
    await context.tell(context.chat, { body: renderDiff(changes, undefined), status });
    const name = `${session.destroyed ? "changes" : session.name}.diff`;
    return { body: [], file: { name, type: "text/x-diff", text: changes.patch } };
  },
});
