import { type Worktree, worktreeInUse } from "@farhand/protocol";
import { audited } from "../../app/audit.ts";
import type { Context } from "../../app/legacy.ts";
import { defineLegacyCommand } from "../../app/legacy.ts";
import { advice, bold, code, lines, paragraph, type Reply, say, showHidden } from "../../chat/reply.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import { UserError } from "../../lib/errors.ts";
import { closestMatch, count, excerpt, listFirst, normalizeName } from "../../lib/format.ts";
import type { Action, Args } from "../../lib/invocation.ts";
import { isInside } from "../../lib/paths.ts";
import type { Machine } from "../../machines/machines.ts";
import { resumeButton } from "../../sessions/command-refs.ts";
import { destroySession } from "../../sessions/destroy.ts";
import { requireSession } from "../../sessions/lookups.ts";
import type { WorkflowRun } from "../workflows/repository.ts";
import { Runs } from "../workflows/repository.ts";
import { worktreeAction } from "./actions.ts";
import { jobsKnownIn } from "./known-jobs.ts";
import { renderLeftOut } from "./render-diff.ts";
import { renderLosses } from "./render-losses.ts";

const MAX_OFFERED = 8;

/** A worktree, with what goes on in it. */
interface Occupied {
  readonly machine: Machine;
  /** Any folder of its repository. */
  readonly path: string;
  readonly tree: Worktree;
  readonly sessions: readonly Session[];
  readonly run: WorkflowRun | undefined;
}

export const worktree = defineLegacyCommand({
  name: "worktree",
  aliases: ["worktrees"],
  group: "Git",
  summary: "List, merge or remove worktrees",
  details:
    "Alone, it lists those of this session's repository. `/worktree merge NAME [MESSAGE]` commits what is in one, and merges it into the branch that it came from; a conflict changes nothing. `/worktree remove NAME` asks before anything is lost. Without NAME, the session's own is meant. `/start MACHINE PATH --worktree` makes one.",
  args: [
    { name: "action", choices: () => ["list", "merge", "remove"].map((value) => ({ value })) },
    { name: "name", choices: async (context) => (await survey(context, {})).all.map(({ name }) => ({ value: name })) },
    { name: "message", rest: true },
  ],
  async run(context, args) {
    const action = (args.action ?? "list").toLowerCase();
    if (!/^(list|ls|merge|remove|rm|delete|discard)$/.test(action)) {
      throw new UserError("bad_arguments", {
        message: `/worktree cannot “${excerpt(action, 40)}”.`,
        next: "Use list, merge or remove.",
      });
    }
    const { machine, path, all } = await survey(context, args);
    if (/^(list|ls)$/.test(action)) return drawList(machine, path, all);
    const tree = all.find((each) =>
      args.name === undefined ? isInside(each.path, path) : normalizeName(each.name) === normalizeName(args.name),
    );
    if (!tree && args.name === undefined) return drawList(machine, path, all);
    if (!tree) {
      const meant = closestMatch(
        args.name ?? "",
        all.map(({ name }) => name),
      );
      const next = meant ? `Did you mean ${meant}?` : "/worktree lists them. A commit message comes after the name.";
      throw new UserError("worktree_not_found", { message: `There is no worktree named ${args.name}.`, next });
    }
    const occupied = await atRest(context, { machine, path, tree });
    return action === "merge" ? merge(context, occupied, args) : remove(context, occupied, args.confirmed);
  },
});

/** A button names its repository, and a typed command means the session's. */
async function survey(context: Context, args: Args): Promise<{ machine: Machine; path: string; all: Worktree[] }> {
  const { machine: name = "", path = "" } = args.machine === undefined ? (await requireSession(context)).session : args;
  const machine = context.machines.get(name, context.sender);
  return { machine, path, all: (await machine.call("worktree.list", { path, settings: machine.settings })).worktrees };
}

async function atRest({ store }: Context, place: Pick<Occupied, "machine" | "path" | "tree">): Promise<Occupied> {
  const { machine, tree } = place;
  const sessions = (await store.sessions.all()).filter(
    (each) => each.machine === machine.name && isInside(tree.path, each.path),
  );
  const run = (await store.get(Runs).all()).find(
    (each) => each.machine === machine.name && each.worktree.path === tree.path && each.name === tree.name,
  );
  const refuse = (message: string, next: string): UserError => new UserError("session_busy", { message, next });
  if (run && run.state !== "ended") {
    throw refuse(`The run ${run.name} has not ended.`, `Wait for it, or send \`/workflow cancel ${run.name}\`.`);
  }
  for (const { id, name } of sessions) {
    if ((await store.turns.unfinished(id)).length > 0) {
      throw refuse(`${name} is at work there.`, "Wait for it, or /stop it.");
    }
  }
  return { ...place, sessions, run };
}

async function merge(context: Context, occupied: Occupied, args: Args): Promise<Reply> {
  const { machine, path, tree, run, sessions } = occupied;
  const { name, base } = tree;
  const message = args.message ?? (run ? commitMessage(run.task) : `Add the work of ${name}`);
  const { commit, leftOut } = await audited(context, "merge", { machine: machine.name, path: tree.path, base }, () =>
    machine.call("worktree.merge", { path, settings: machine.settings, name, message, tree: args.tree }),
  ).catch((error: unknown) => {
    if (!(error instanceof UserError) || !["files_changed", "merge_conflict"].includes(error.code)) throw error;
    const [session] = sessions;
    const offers: Action[] =
      error.code === "files_changed"
        ? [
            ...(session ? [{ label: "Show the diff", command: "diff", args: { session: session.id } }] : []),
            buttonFor(occupied, "Merge it as it is now", "merge"),
          ]
        : sessions
            .filter((each) => !each.attached)
            .slice(0, 1)
            .map(resumeButton);
    throw new UserError(error.code, { message: error.message, next: error.next, offers });
  });
  if (run && commit)
    await context.store.transaction((records) => records.get(Runs).update(run.id, { disposition: "merged" }));
  const after = (await survey(context, { machine: machine.name, path })).all.find((each) => each.name === name) ?? tree;
  // The button itself asks first when files would go.
  const isBare = after.unmerged + after.uncommitted.length + after.ignored.length === 0;
  const loss = isBare ? await describeOtherLosses(context, { ...occupied, tree: after }) : [];
  return {
    body: [
      commit
        ? paragraph("Merged ", bold(name), " into ", code(base), ", now at ", code(commit), ".")
        : paragraph(`Nothing to merge: ${base} has all of ${name}.`),
      ...renderLeftOut(leftOut),
      ...(loss.length > 0 ? [paragraph(`Removing the worktree ends ${loss.join("; ")}.`)] : []),
    ],
    actions: [[buttonFor(occupied, "Remove the worktree", "remove", isBare ? { confirmed: after.stateId } : {})]],
  };
}

function commitMessage(task: string): string {
  const subject = excerpt(task.trim().split("\n")[0] ?? "", 72);
  return subject === task.trim() ? subject : `${subject}\n\n${task.slice(0, 4000).trim()}`;
}

async function remove(context: Context, occupied: Occupied, confirmed: string | undefined): Promise<Reply> {
  const { machine, path, run, sessions } = occupied;
  const { name } = occupied.tree;
  const { worktrees } = await machine.call("worktree.list", { path, settings: machine.settings, inspect: name });
  const tree = worktrees.find((each) => each.name === name) ?? occupied.tree;
  const { stateId, usedBy = await jobsKnownIn(context.store, machine.name, (folder) => isInside(tree.path, folder)) } =
    tree;
  if (usedBy.length > 0) {
    const { reason, message, next } = worktreeInUse(name, usedBy);
    throw new UserError(reason, { message, next });
  }
  const { rows, file } = renderLosses(tree);
  const others = await describeOtherLosses(context, { ...occupied, tree });
  if (rows.length + others.length > 0 && confirmed !== stateId) {
    // The file goes first, so that the question and its button are the last thing in the chat.
    if (file) await context.tell(context.chat, { body: [], file: { ...file, text: context.redact(file.text) } });
    const items = rows.concat(others.map((words) => [words])).map((row) => ["• ", ...row]);
    return {
      body: [lines([["Remove ", bold(name), "? This cannot be undone. You would lose:"], ...items])],
      actions: [[buttonFor(occupied, `Remove ${name}`, "remove", { confirmed: stateId })]],
    };
  }
  await audited(context, "remove-worktree", { machine: machine.name, path: tree.path }, () =>
    machine.call("worktree.remove", { path, settings: machine.settings, name, stateId }),
  );
  if (run)
    await context.store.transaction((records) =>
      records.get(Runs).update(run.id, { disposition: run.disposition ?? "discarded" }),
    );
  for (const session of sessions) await destroySession(context, machine, session);
  const reply = say("Removed ", bold(name), " and its branch.");
  const isLeftAlone = sessions.some(({ attached, chat }) => attached && chat === context.chat);
  const onward = {
    label: "Start in the main checkout",
    command: "start",
    args: { machine: machine.name, path: tree.origin },
  };
  return isLeftAlone ? { ...reply, actions: [[onward]] } : reply;
}

/** All that goes with a worktree besides its files. */
async function describeOtherLosses({ store }: Context, { tree, sessions }: Occupied): Promise<string[]> {
  const used: string[] = [];
  for (const { id, name } of sessions) if (await store.turns.hasAny(id)) used.push(name);
  return [
    tree.isMissing && `git's record of ${tree.path}, which has been moved or deleted`,
    tree.unmerged > 0 && count(tree.unmerged, "unmerged commit"),
    used.length > 0 && `${used.length === 1 ? "the session" : "the sessions"}: ${showHidden(listFirst(used))}`,
  ].flatMap((words) => words || []);
}

function buttonFor(
  { machine, tree }: Pick<Occupied, "machine" | "tree">,
  label: string,
  action: "merge" | "remove",
  more?: Args,
): Action {
  return worktreeAction(label, { machine: machine.name, origin: tree.origin, name: tree.name }, { action, ...more });
}

function drawList(machine: Machine, path: string, all: readonly Worktree[]): Reply {
  if (all.length === 0) {
    return {
      body: [advice("Farhand has made no worktree of this repository. `/start MACHINE PATH --worktree` makes one.")],
    };
  }
  const rows = all.map((tree) => {
    const work = [
      tree.unmerged > 0 && count(tree.unmerged, "commit"),
      tree.uncommitted.length > 0 && count(tree.uncommitted.length, "uncommitted file"),
    ].filter(Boolean);
    return [
      bold(tree.name),
      isInside(tree.path, path) && " (this one)",
      `: ${work.join(" and ") || "nothing"} to merge into ${tree.base}`,
    ];
  });
  return {
    body: [lines(rows)],
    actions: all
      .slice(0, MAX_OFFERED)
      .map((tree) => [
        ...(tree.unmerged + tree.uncommitted.length > 0
          ? [buttonFor({ machine, tree }, `Merge ${tree.name}`, "merge")]
          : []),
        buttonFor({ machine, tree }, `Remove ${tree.name}`, "remove"),
      ]),
  };
}
