import { MAX_LEFT_OUT, type UndoPlan } from "@farhand/protocol";
import type { RootContent } from "mdast";
import { bold, inRows, lines, paragraph, type Reply, showHidden } from "../../chat/reply.ts";
import { count, excerpt, listFirst } from "../../lib/format.ts";
import type { Action, ArgsOf } from "../../lib/invocation.ts";
import { UNDO, type UndoArg } from "./command-refs.ts";
import { listFiles, showPath } from "./render-diff.ts";

const OUTCOMES = { added: "will be restored", changed: "will be changed back", deleted: "will be deleted" };
const MAX_LISTED_IN_USE = 10;
const FILES_PER_PAGE = 8;
/** Two labels of this length fit side by side on a phone. */
const MAX_FILE_LABEL = 20;

/** What the person has chosen so far. Each button passes these choices on. */
export interface UndoChoice {
  readonly sessionId: string;
  readonly redo: boolean;
  readonly leaveOut: string[];
  readonly includeInUse: boolean;
}

function undoButton(label: string, choice: UndoChoice, more: ArgsOf<UndoArg> = {}): Action {
  const args = {
    session: choice.sessionId,
    redo: choice.redo ? "redo" : undefined,
    leave: choice.leaveOut.length > 0 ? JSON.stringify(choice.leaveOut) : undefined,
    include: choice.includeInUse ? "yes" : undefined,
  };
  return UNDO.button(label, { ...args, ...more });
}

/** Says what would happen, and asks. */
export function renderUndoQuestion(plan: UndoPlan, choice: UndoChoice): Reply {
  const { files, prompt, laterTurns = 0, running = [] } = plan;
  const { redo } = choice;
  const turn = prompt ? `“${excerpt(prompt, 100)}”` : "the turn that the agent started itself";
  const writers = new Map(plan.inUse?.map(({ path, writer }) => [path, writer]));
  const warningFor = ({ path, touchedSince }: UndoPlan["files"][number]): string => {
    if (writers.has(path)) return `, ⚠️ in use by ${showHidden(writers.get(path) ?? "")}`;
    return touchedSince ? ", ⚠️ including later edits to it" : "";
  };
  const isChoiceIgnored = plan.leftOut === undefined && choice.leaveOut.length > 0;
  const isLast = laterTurns === 0;
  const body: RootContent[] = [
    files.length > 0
      ? paragraph(bold(redo ? "Redo the changes" : "Undo the changes"), ` of ${turn}?`)
      : paragraph(bold(redo ? "Nothing to redo" : "Nothing to undo"), ` in ${turn}.`),
    ...sentences(
      !isLast &&
        `⚠️ That is not the last turn. The ${laterTurns === 1 ? "turn" : count(laterTurns, "turn")} after it changed nothing that can be undone. Ignored and large files do not count.`,
    ),
    ...(files.length > 0 ? [listFiles(files, (file) => OUTCOMES[file.change] + warningFor(file))] : []),
    ...renderLeftAlone(plan),
    ...sentences(
      isChoiceIgnored && "⚠️ No file is left out: the daemon on the session's machine is too old for that.",
      running.length > 0 && files.length > 0 && `Still running in this folder: ${showHidden(listFirst(running))}.`,
      plan.movedHead && "The turn also made commits or changed the branch. That is not undone.",
      plan.wasLate && "The agent started before the files were saved, so its first changes may not be undone.",
    ),
  ];
  return { body, actions: inRows(questionActions(plan, choice), 1) };
}

function questionActions(plan: UndoPlan, choice: UndoChoice): Action[] {
  const { files, planId, leftOut } = plan;
  const verb = choice.redo ? "Redo" : "Undo";
  const label = files.length === 0 ? "Skip this turn" : `${verb} ${count(files.length, "file")}`;
  const actions: Action[] = [{ ...undoButton(label, choice, { plan: planId }), stance: "accept" }];
  // An older daemon would ignore the choices.
  if (leftOut === undefined) return actions;
  if (files.length > 1 && choice.leaveOut.length < MAX_LEFT_OUT) {
    actions.push(undoButton("Leave out a file", choice, { page: "0" }));
  }
  if (skippedBecauseInUse(plan).length > 0 && !choice.includeInUse) {
    actions.push(undoButton("Include the files in use", { ...choice, includeInUse: true }));
  }
  if (choice.leaveOut.length > 0 || choice.includeInUse) {
    actions.push(undoButton("Reset my choices", { ...choice, leaveOut: [], includeInUse: false }));
  }
  return actions;
}

/** One page of the plan's files, with a button for each. Pressing one leads back to the question. */
export function renderFilePicker({ files }: UndoPlan, choice: UndoChoice, wantedPage: number): Reply {
  const pages = Math.ceil(files.length / FILES_PER_PAGE);
  const page = wantedPage < pages ? wantedPage : 0;
  const first = page * FILES_PER_PAGE;
  const paths = files.slice(first, first + FILES_PER_PAGE).map(({ path }) => path);
  const buttons = paths.map((path, index) => {
    const name = excerpt(showHidden(path.slice(path.lastIndexOf("/") + 1)), MAX_FILE_LABEL);
    return undoButton(`${first + index + 1}. ${name}`, { ...choice, leaveOut: [...choice.leaveOut, path] });
  });
  const navigation = [undoButton("Back", choice)];
  if (pages > 1) navigation.push(undoButton("More files", choice, { page: `${(page + 1) % pages}` }));
  return {
    body: [
      paragraph(bold("Which file should stay as it is?"), pages > 1 && ` Page ${page + 1} of ${pages}.`),
      lines(paths.map((path, index) => [`${first + index + 1}. `, showPath(path)])),
    ],
    actions: [...inRows(buttons, 2), navigation],
  };
}

export function renderUndoResult(applied: UndoPlan, { sessionId, redo }: UndoChoice): Reply {
  const outcome = `${redo ? "Redone" : "Undone"}: ${count(applied.files.length, "file")}.`;
  const reverse = { sessionId, redo: !redo, leaveOut: [], includeInUse: false };
  return {
    body: [paragraph(`${outcome} The agent will be told with your next message.`), ...renderLeftAlone(applied)],
    actions: [[undoButton(redo ? "Undo" : "Redo", reverse)]],
  };
}

function skippedBecauseInUse({ inUse = [], leftAlone }: UndoPlan): NonNullable<UndoPlan["inUse"]> {
  const untouched = new Set(leftAlone);
  return inUse.filter(({ path }) => untouched.has(path));
}

/** The files that the undo does not touch, grouped by the reason. */
function renderLeftAlone(plan: UndoPlan): RootContent[] {
  const { leftOut = [], repositories = [] } = plan;
  const chosen = new Set(leftOut);
  const inUse = skippedBecauseInUse(plan).filter(({ path }) => !chosen.has(path));
  const explained = new Set(inUse.map(({ path }) => path).concat(leftOut, repositories));
  const withoutCopy = plan.leftAlone.filter((path) => !explained.has(path));
  const rows = inUse.slice(0, MAX_LISTED_IN_USE).map(({ path, writer }) => [showPath(path), `: ${showHidden(writer)}`]);
  if (inUse.length > MAX_LISTED_IN_USE) rows.push([`and ${inUse.length - MAX_LISTED_IN_USE} more`]);
  const listed = (what: string, paths: readonly string[]): string | false =>
    paths.length > 0 && `${what}: ${showHidden(listFirst(paths))}`;
  return [
    ...(inUse.length > 0 ? [lines([["Not changed, because a running program may be writing to them:"], ...rows])] : []),
    ...sentences(
      listed("Left out by your choice", leftOut),
      listed("Changes in a submodule or nested repository are not undone. Use git there to undo them", repositories),
      listed("Not undone (ignored by git, too large, or moved here from another folder)", withoutCopy),
    ),
  ];
}

function sentences(...texts: (string | false)[]): RootContent[] {
  return texts.flatMap((text) => (text ? [paragraph(text)] : []));
}
