import { audited } from "../../app/audit.ts";
import type { Command } from "../../app/command.ts";
import type { Context } from "../../app/legacy.ts";
import { defineLegacyCommand } from "../../app/legacy.ts";
import { parseArgs } from "../../app/parse-command.ts";
import { locate } from "../../chat/platform.ts";
import { advice, bold, inRows, lines, type Reply, say } from "../../chat/reply.ts";
import { UserError } from "../../lib/errors.ts";
import { closestMatch, excerpt, normalizeName } from "../../lib/format.ts";
import type { Args } from "../../lib/invocation.ts";
import { machineChoices } from "../../sessions/commands/choices.ts";
import { sessionInChat } from "../../sessions/lookups.ts";
import { modeChoices } from "../../sessions/modes.ts";
import { worktree } from "../git/worktree.ts";
import { type LibraryFile, listLibrary } from "../library/library.ts";
import { DECISIONS, decide } from "./decide.ts";
import { renderStep, summaryOf } from "./presenter.ts";
import { headline, renderProgress, runAction } from "./render-run.ts";
import type { WorkflowRun } from "./repository.ts";
import { Runs } from "./repository.ts";
import { beginRun, loadWorkflow, projectOf } from "./start-run.ts";

const LISTED_ENDED = 3;
const MAX_OFFERED = 8;

interface Verb {
  /** The runs that can be meant when none is named. */
  suits(run: WorkflowRun): boolean;
  /** It takes the words after the run's name. */
  readonly takesWords?: boolean;
  act(context: Context, run: WorkflowRun, words: string | undefined): Promise<Reply | undefined>;
}

const isWaiting = ({ state }: WorkflowRun): boolean => state === "waiting";
const isLive = ({ outcome }: WorkflowRun): boolean => outcome === undefined;
const isUndecided = ({ state, disposition }: WorkflowRun): boolean => state === "ended" && disposition === undefined;
const onWorktree = (context: Context, run: WorkflowRun, more: Args): Promise<Reply | undefined> =>
  worktree.run(context, { machine: run.machine, path: run.worktree.origin, name: run.name, ...more });

const VERBS = new Map<string, Verb>([
  ["show", { suits: ({ disposition }) => disposition === undefined, act: show }],
  ...DECISIONS.map((decision): [string, Verb] => [
    decision,
    { suits: isWaiting, takesWords: true, act: (context, run, text) => answerGate(context, run, { decision, text }) },
  ]),
  ["resume", { suits: (run) => isLive(run) || (isUndecided(run) && run.outcome === "cancelled"), act: resume }],
  ["cancel", { suits: isLive, act: cancel }],
  [
    "merge",
    {
      suits: isUndecided,
      act: merge,
    },
  ],
  ["discard", { suits: isUndecided, act: (context, run) => onWorktree(context, run, { action: "remove" }) }],
]);

export const workflow: Command = defineLegacyCommand({
  name: "workflow",
  aliases: ["workflows"],
  group: "Git",
  summary: "Hand over a whole task, in checked stages",
  isPublic: true,
  details:
    "Alone, it lists workflows and runs. `/workflow build TASK` begins a run, in a worktree of this session's repository. TASK can be an issue: `owner/repo#12`. Before the task, `--check \"make test\"` says what must pass, and `--max-cost 5` pauses it at $5.\nACTION can also be show, approve, reject, revise, resume, cancel, merge or discard, followed by a run's name.",
  args: [
    {
      name: "action",
      choices: async (context, args) =>
        [...(await workflowsAtHand(context, args)).map(({ name }) => name), "list", ...VERBS.keys()].map((value) => ({
          value,
        })),
    },
    { name: "text", verbatim: true },
  ],
  flags: [
    { name: "check" },
    { name: "max-cost" },
    { name: "mode", choices: () => modeChoices() },
    { name: "machine", choices: machineChoices },
    { name: "path" },
  ],
  async run(context, args) {
    const action = (args.action ?? "list").toLowerCase().replace(/[.:,]$/, "");
    if (context.adapter.limits.isPublic) requireFitForThread(action, args);
    // Marks a workflow whose name is also an action's.
    if (args.isName !== undefined) return beginRun(context, args);
    if (action === "run" && args.text) {
      return workflow.run(context, { ...args, text: undefined, ...parseArgs(workflow, args.text), isName: "yes" });
    }
    if (/^(list|ls|run)$/.test(action)) return overview(context, args);
    const verb = VERBS.get(action);
    if (!verb) return beginRun(context, { ...args, action });
    const found = await findRun(context, action, verb, args.text);
    return "body" in found ? found : verb.act(context, found.run, found.words);
  },
});

/** The rest would show, or reach, more than the thread's own issue. */
function requireFitForThread(action: string, { machine, path, text }: Args): void {
  const isHidden = /^(list|ls|show|merge|discard)$/.test(action) || (action === "run" && !text);
  if (!isHidden && machine === undefined && path === undefined) return;
  throw new UserError("not_here", {
    message: "That cannot be done in an issue's thread.",
    next: "Here `/workflow build` begins a run on the issue, and `/workflow cancel` ends it.",
  });
}

/** The newest first. */
async function visibleRuns({ store, machines, sender, adapter, chat }: Context): Promise<WorkflowRun[]> {
  const all = await store.get(Runs).all();
  return all
    .filter((run) => machines.mayUse(run.machine, sender) && (!adapter.limits.isPublic || run.chat === chat))
    .toReversed();
}

/** Without a name, only a run of this very chat is taken to be meant. */
async function findRun(
  context: Context,
  action: string,
  verb: Verb,
  text = "",
): Promise<{ run: WorkflowRun; words?: string } | Reply> {
  const all = await visibleRuns(context);
  const [, first = "", rest] = /^(\S*?)[.:,]?(?:\s+(.*))?$/s.exec(text.trim()) ?? [];
  const named = all.find(({ name }) => normalizeName(name) === normalizeName(first));
  if (named) return { run: named, words: rest };
  const meant = first
    ? closestMatch(
        first,
        all.map(({ name }) => name),
      )
    : undefined;
  const suitable = all.filter(verb.suits);
  const [own, other] = suitable.filter(({ chat }) => chat === context.chat);
  const isNote = verb.takesWords && !meant && rest !== undefined;
  if (first && !(isNote && own && !other)) {
    const next = meant ? `Did you mean ${meant}?` : `Use \`/workflow ${action} NAME\`. /workflow lists the runs.`;
    throw new UserError("run_not_found", { message: `There is no run named ${excerpt(first, 40)}.`, next });
  }
  if (own && !other) return { run: own, words: text.trim() || undefined };
  if (suitable.length === 0) {
    throw new UserError("run_not_found", { message: `There is no run to ${action}.`, next: "/workflow lists them." });
  }
  const offers = suitable.slice(0, MAX_OFFERED).map((run) => runAction(`${run.name}: ${run.task}`, action, run));
  return { ...say("Which run?"), actions: inRows(offers, 1) };
}

async function workflowsAtHand(context: Context, args: Args): Promise<LibraryFile[]> {
  const hasProject = args.path !== undefined || (await sessionInChat(context)) !== undefined;
  return listLibrary(
    "workflows",
    context.runtime.libraryFolders,
    hasProject ? await projectOf(context, args) : undefined,
  );
}

async function overview(context: Context, args: Args): Promise<Reply> {
  const all = await visibleRuns(context);
  const runs = [...all.filter(({ state }) => state !== "ended"), ...all.filter(isUndecided).slice(0, LISTED_ENDED)];
  const troubles: string[] = [];
  const complain = (error: unknown): undefined => {
    if (!(error instanceof UserError)) throw error;
    troubles.push(`⚠️ ${error.message}\n${error.next ?? ""}`.trim());
  };
  const usable: [name: string, description: string][] = [];
  for (const file of (await workflowsAtHand(context, args).catch(complain)) ?? []) {
    const loaded = await loadWorkflow(file).catch(complain);
    if (loaded) {
      usable.push([
        file.name,
        `${excerpt(loaded.description, 150)}${file.isProjects ? " (this project's)" : ""}`.trim(),
      ]);
    }
  }
  const { text: _text, ...options } = args;
  const starts = usable.slice(0, MAX_OFFERED).map(([name]) => ({
    label: `Run ${name}`,
    command: "workflow",
    args: { ...options, action: name, isName: "yes" },
    asksFor: "The task",
  }));
  return {
    body: [
      ...runs.map((run) => lines([headline(run), [`“${excerpt(run.task, 80)}”`]])),
      ...(usable.length > 0
        ? [lines(usable.map(([name, description]) => [bold(name), description && `: ${description}`]))]
        : []),
      ...troubles.map(advice),
    ],
    isError: troubles.length > 0,
    actions: [
      ...inRows(
        runs.slice(0, MAX_OFFERED).map((run) => runAction(`Show ${run.name}`, "show", run)),
        2,
      ),
      ...inRows(starts, 3),
    ],
  };
}

async function show(context: Context, run: WorkflowRun): Promise<Reply | undefined> {
  const { store, chat } = context;
  const steps = await store.get(Runs).steps(run.id);
  if (run.state === "ended") return summaryOf(store, run, steps);
  const { body, actions } = renderProgress(run, steps, { problem: run.problem, appendOnly: false });
  await context.tell(chat, { body, actions });
  for (const step of steps.filter(({ state }) => state === "open" || state === "broken")) {
    for (const [key, reply] of (await renderStep(store, run, step, steps)).replies) {
      if (reply.asks) await context.tell(chat, reply, `${step.id} ${key}`);
    }
  }
  return undefined;
}

/** Nobody hears of a run whose terminal has closed, so such a one follows whoever acts on it. */
async function bringHere(
  { store, platforms, adapter, chat }: Context,
  run: WorkflowRun,
  { always = false } = {},
): Promise<boolean> {
  const isHeard = locate(platforms, run.chat)?.adapter.limits.notifies;
  if (run.chat === chat || adapter.limits.hasChatPerSession || (isHeard && !always)) return false;
  await store.transaction((records) => records.get(Runs).update(run.id, { chat }));
  return true;
}

async function answerGate(context: Context, run: WorkflowRun, answer: Args): Promise<Reply | undefined> {
  const gate = (await context.store.get(Runs).steps(run.id)).find(
    ({ kind, state }) => kind === "gate" && state === "open",
  );
  if (!gate) {
    throw new UserError("no_gate", {
      message: `${run.name} is at no gate.`,
      offers: [runAction(`Show ${run.name}`, "show", run)],
    });
  }
  const reply = await decide.run(context, { ...answer, step: gate.id });
  await bringHere(context, run);
  return (
    reply ??
    say(`${{ approve: "Approved", reject: "Rejected" }[answer.decision ?? ""] ?? "Sent back"}: `, bold(run.name))
  );
}

async function resume(context: Context, { id, name }: WorkflowRun): Promise<Reply | undefined> {
  const { store } = context;
  const { run, isRetried } = await audited(context, "resume-run", { run: name }, () =>
    store.transaction(async (records) => {
      const runs = records.get(Runs);
      const { sessions } = records;
      const run = await runs.byId(id);
      const isRevived =
        run?.state === "ended" &&
        run.outcome === "cancelled" &&
        !run.disposition &&
        !(await sessions.byId(id))?.destroyed;
      if (!run || (run.outcome && !isRevived)) {
        throw new UserError("run_ended", {
          message: `${name} ${run?.state === "ending" ? "is ending" : "has ended"}.`,
          next: `\`/workflow show ${name}\` shows how.`,
        });
      }
      const broken = (await runs.steps(id)).filter(({ state }) => state === "broken");
      for (const step of broken) await runs.closeStep(step, { state: "dropped" });
      const isRetried = isRevived || broken.length > 0;
      if (isRetried && run.state !== "running") {
        await runs.update(id, { state: "queued", outcome: undefined, changes: undefined });
      }
      return { run, isRetried };
    }),
  );
  const hasMoved = await bringHere(context, run, { always: true });
  if (hasMoved) await context.tell(run.chat, say(`${name} has been resumed in another chat.`));
  return isRetried || hasMoved ? say("Resumed ", bold(name), ".") : show(context, run);
}

async function merge(context: Context, run: WorkflowRun): Promise<Reply | undefined> {
  const wish = { action: "merge", tree: run.changes?.tree };
  if (!run.outcome || run.outcome === "passed" || run.outcome === "unchecked") return onWorktree(context, run, wish);
  const anyway = {
    label: "Merge anyway",
    command: worktree.name,
    args: { machine: run.machine, path: run.worktree.origin, name: run.name, ...wish },
  };
  return { ...say(...headline(run), ". Merge it anyway?"), actions: [[anyway]], asks: true };
}

async function cancel(context: Context, run: WorkflowRun): Promise<Reply | undefined> {
  const wasLive = await audited(context, "cancel-run", { run: run.name }, () =>
    context.store.transaction((records) => records.get(Runs).cancel(run.id)),
  );
  if (!wasLive) return say(bold(run.name), " had ended already.");
  await bringHere(context, run);
  return say("Cancelling ", bold(run.name), ". Its worktree is kept.");
}
