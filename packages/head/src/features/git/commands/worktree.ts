import { type CommandContext, defineCommand } from "../../../app/command.ts";
import type { Reply } from "../../../chat/reply.ts";
import { UserError } from "../../../lib/errors.ts";
import { excerpt } from "../../../lib/format.ts";
import { WORKTREE } from "../command-refs.ts";
import { listWorktrees, mergeWorktree, type RemovalResult, removeWorktree } from "../operations/worktrees.ts";
import { renderMerge, renderRemoval, renderWorktreeList } from "../render-worktree.ts";

const ACTIONS = ["list", "merge", "remove"] as const;
const ACTION_ALIASES = new Map([
  ["ls", "list"],
  ["rm", "remove"],
  ["delete", "remove"],
  ["discard", "remove"],
]);

export const worktree = defineCommand(WORKTREE, {
  aliases: ["worktrees"],
  group: "Git",
  summary: "List, merge or remove worktrees",
  details:
    "`/worktree` lists the worktrees of this session's repository. `/worktree merge NAME [MESSAGE]` commits a worktree's changes and merges them into the branch that it came from. If there is a conflict, nothing changes. `/worktree remove NAME` asks before anything is lost. Without NAME, both use this session's worktree. `/start MACHINE PATH --worktree` creates one.",
  args: [
    { name: "action", choices: () => ACTIONS.map((value) => ({ value })) },
    { name: "name", choices: async ({ call }) => (await call(listWorktrees, {})).map(({ name }) => ({ value: name })) },
    { name: "message", rest: true },
  ],
  async run(context, args) {
    const { call } = context;
    const action = readAction(args.action ?? "list");
    const repository = { machine: args.machine, path: args.path };
    let { name } = args;
    if (action === "list" || name === undefined) {
      const worktrees = await call(listWorktrees, repository);
      name = worktrees.find(({ isCurrent }) => isCurrent)?.name;
      if (action === "list" || name === undefined) return renderWorktreeList(worktrees);
    }
    if (action === "merge") {
      return renderMerge(await call(mergeWorktree, { ...repository, name, message: args.message, tree: args.tree }));
    }
    return replyToRemoval(context, await call(removeWorktree, { ...repository, name, token: args.confirmed }));
  },
});

export async function replyToRemoval(context: CommandContext, result: RemovalResult): Promise<Reply> {
  const { reply, file } = renderRemoval(result);
  if (file) await context.tell(context.chat, { body: [], file });
  return reply;
}

function readAction(typed: string): (typeof ACTIONS)[number] {
  const word = typed.toLowerCase();
  const action = ACTIONS.find((each) => each === (ACTION_ALIASES.get(word) ?? word));
  if (action) return action;
  throw new UserError("bad_arguments", {
    message: `/worktree has no action “${excerpt(word, 40)}”.`,
    next: "Use list, merge or remove.",
  });
}
