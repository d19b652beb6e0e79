import type { PhrasingContent, RootContent } from "mdast";
import { parsingMarkdown } from "../../chat/markdown/parse.ts";
import { bold, code, lines, paragraph, type Reply } from "../../chat/reply.ts";
import type { ToolDisplay } from "../../db/tables.ts";
import { count, excerpt } from "../../lib/format.ts";
import { haveSameItems } from "../../lib/lists.ts";
import type { Pausable } from "../../lib/pausable.ts";
import { type Item, type NoticeItem, type ToolItem, textOfItems } from "./view.ts";

export interface Display {
  readonly style: ToolDisplay;
  readonly batchSize: number;
}

/** These notices follow from what the person asked for, so they are not shown as warnings. */
const EXPECTED_NOTICES = ["compacted", "interrupted_to_steer", "interrupted_for_mode"];
/** More than ten messages can hold. Text beyond this is not parsed, since its tree would only take memory. */
const MAX_FORMATTED = 250_000;
/** A longer run of calls becomes several paragraphs, so that a new call changes only the last. */
const MAX_LISTED_CALLS = 50;

// The outbox recognises an unchanged block by identity, so each is made once. An item that changes is a new object.
const blocksOfItems = new WeakMap<Item, RootContent[]>();
/** Keyed by the first call of each block. */
const blocksOfCalls = new WeakMap<ToolItem, { calls: readonly ToolItem[]; style: ToolDisplay; block: RootContent }>();

/** What the agent said and did between two requests. `isOver` when nothing more will be added to it. */
export function* renderSection(
  items: readonly Item[],
  { style, batchSize }: Display,
  isOver: boolean,
): Pausable<Reply> {
  if (style === "timer" && !isOver) return { body: [] };
  const body: RootContent[] = [];
  let calls: ToolItem[] = [];
  let said = 0;
  const flush = (): void => {
    const [first] = calls;
    if (!first) return;
    body.push(renderCalls(first, calls, style));
    calls = [];
  };
  for (const item of items) {
    if (item.kind === "request") continue;
    if (item.kind === "tool") {
      if (style === "append" || style === "batch") calls.push(item);
      if (calls.length === (style === "batch" ? batchSize : MAX_LISTED_CALLS)) flush();
      continue;
    }
    // The last calls are shown before the answer, so that the answer comes last.
    if (style === "append" || (isOver && item === items.at(-1))) flush();
    let blocks = blocksOfItems.get(item);
    if (!blocks) {
      blocks = item.kind === "notice" ? [renderNotice(item)] : yield* renderText(item.content.trim(), said);
      blocksOfItems.set(item, blocks);
    }
    for (const block of blocks) body.push(block);
    if (item.kind === "text") said += item.content.length;
  }
  if (style === "append" || isOver) flush();
  return { body, source: textOfItems(items) };
}

export function renderNotice({ reason, message }: NoticeItem): RootContent {
  return paragraph(`${EXPECTED_NOTICES.includes(reason) ? "ℹ️" : "⚠️"} ${message}`);
}

function* renderText(text: string, saidBefore: number): Pausable<RootContent[]> {
  if (text === "") return [];
  return saidBefore > MAX_FORMATTED ? [paragraph(text)] : yield* parsingMarkdown(text);
}

function renderCalls(first: ToolItem, calls: readonly ToolItem[], style: ToolDisplay): RootContent {
  const known = blocksOfCalls.get(first);
  if (known?.style === style && haveSameItems(known.calls, calls)) return known.block;
  const block = style === "batch" ? summarize(calls) : lines(calls.map(describeCall));
  blocksOfCalls.set(first, { calls, style, block });
  return block;
}

function describeCall({ tool, summary, failed }: ToolItem): (string | PhrasingContent)[] {
  return [failed ? "❌ " : "🔧 ", bold(tool), summary && " ", summary && code(excerpt(summary, 100))];
}

function summarize(calls: readonly ToolItem[]): RootContent {
  const countByTool = new Map<string, number>();
  for (const { tool } of calls) countByTool.set(tool, (countByTool.get(tool) ?? 0) + 1);
  const failed = calls.filter((call) => call.failed).length;
  return paragraph(
    `🔧 ${count(calls.length, "call")}: ${[...countByTool].map(([tool, times]) => `${tool} ×${times}`).join(", ")}`,
    failed > 0 && `; ${failed} failed`,
  );
}
