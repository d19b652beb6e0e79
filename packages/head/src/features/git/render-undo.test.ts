import type { UndoPlan } from "@farhand/protocol";
import { expect, it } from "vitest";
import { renderFilePicker, renderUndoQuestion, type UndoChoice } from "./render-undo.ts";

const CHOICE: UndoChoice = { sessionId: "s", redo: false, leaveOut: [], includeInUse: false };

/** As a daemon of release 0.1.0 sends it. */
function planOf(fileCount: number): UndoPlan {
  const files = Array.from({ length: fileCount }, (_, index) => ({
    path: `file-${index}`,
    change: "changed" as const,
    touchedSince: false,
  }));
  return { planId: "p", prompt: "edit", files, leftAlone: [], movedHead: false, wasLate: false };
}

it("offers no choice that an older daemon would ignore", () => {
  const { actions = [] } = renderUndoQuestion(planOf(2), CHOICE);
  expect(actions.flat().map(({ label }) => label)).toEqual(["Undo 2 files"]);
});

it("warns when an older daemon has ignored a choice", () => {
  const { body } = renderUndoQuestion(planOf(2), { ...CHOICE, leaveOut: ["file-0"] });
  expect(JSON.stringify(body)).toContain("No file is left out");
});

it("reaches every file of a long plan through its pages", () => {
  const offered = [0, 1, 2].flatMap((page) =>
    (renderFilePicker(planOf(20), CHOICE, page).actions ?? []).flat().flatMap(({ args }) => args.leave ?? []),
  );
  expect(offered).toEqual(planOf(20).files.map(({ path }) => JSON.stringify([path])));
});
