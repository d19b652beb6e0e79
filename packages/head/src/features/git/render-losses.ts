import type { Loss, Worktree } from "@farhand/protocol";
import type { OutgoingFile } from "../../chat/adapter.ts";
import { type Inline, showHidden } from "../../chat/reply.ts";
import { count, size } from "../../lib/format.ts";
import { showPath } from "./render-diff.ts";

/** With the rest of the question, about one message on the strictest platform. */
const MAX_LISTED = 15;

/** An older daemon tells no sizes. */
type ListedLoss = Omit<Loss, "bytes"> & { readonly bytes?: number };

/** A row for each file or folder that a removal would lose. When they are too many, `file` has them all. */
export function renderLosses(tree: Worktree): { rows: Inline[][]; file?: OutgoingFile & { text: string } } {
  const losses: readonly ListedLoss[] = tree.losses ?? [
    ...tree.uncommitted.map((path) => ({ path, kind: "uncommitted" as const })),
    ...tree.ignored.map((path) => ({ path, kind: "ignored" as const })),
  ];
  const rows = losses.slice(0, MAX_LISTED).map((loss): Inline[] => [showPath(loss.path), ` ${describeLoss(loss)}`]);
  if (losses.length <= MAX_LISTED) return { rows };

  const name = `${tree.name}-files.txt`;
  const rest = losses.slice(MAX_LISTED);
  const total = tree.losses ? `, ${size(rest.reduce((sum, { bytes = 0 }) => sum + bytes, 0))} in all` : "";
  rows.push([`${count(rest.length, "more item")}${total}. The file ${name} lists everything`]);
  const text = losses
    .map((loss) => `${showHidden(loss.path).replaceAll("\n", "\\n")} ${describeLoss(loss)}\n`)
    .join("");
  return { rows, file: { name, type: "text/plain", text } };
}

function describeLoss({ kind, bytes, isPartial }: ListedLoss): string {
  if (bytes === undefined) return `(${kind})`;
  return `(${isPartial ? "at least " : ""}${size(bytes)}, ${kind})`;
}
