import type { Nodes } from "mdast";
import { parsingMarkdown, textOf } from "../chat/markdown/parse.ts";
import { OWNER } from "../chat/platform.ts";
import type { Reply } from "../chat/reply.ts";
import type { Records } from "../db/records.ts";
import type { PageMessage } from "../db/repositories/pages.ts";
import { promptOf, type StoredEvent, type Turn } from "../db/repositories/turns.ts";
import type { Pausable } from "../lib/pausable.ts";
import { renderRequest } from "../sessions/turns/render-request.ts";
import { renderNotice } from "../sessions/turns/render-section.ts";
import { describeEnding, describeStatus, describeWait, type RenderContext } from "../sessions/turns/render-turn.ts";
import { type Item, TurnFold, type TurnView } from "../sessions/turns/view.ts";
import { cardOf, cardOfMessage, fileLink } from "./cards.ts";
import type { Entry, EntryContent, EntryPosition } from "./wire.ts";

/** Positions within a turn. The status comes after all of the agent's output, and Farhand's messages come after that. */
const STATUS_POSITION = 1e9;
const MESSAGES_POSITION = 2e9;
/** Limits the Markdown nodes in one batch of entries, because serializing a batch blocks the event loop. */
const MAX_NODES = 20_000;

interface LazyContent {
  searchText(): string;
  /** A string is Markdown that has not been parsed yet. */
  render(): EntryContent | string;
}

/** An entry that is rendered only on demand, because paging and searching skip most entries. */
export interface LazyEntry extends LazyContent {
  readonly key: string;
  readonly place: EntryPosition;
}

export interface EntryChanges {
  readonly put: LazyEntry[];
  readonly drop: string[];
}

/** A turn's view, plus the parts that only the dashboard shows: thinking, and the input and output of tools. */
export class TurnEntries {
  private readonly fold = new TurnFold((index) => this.changedItems.add(index));
  private lastEventId = 0;
  private readonly inputs = new Map<string, unknown>();
  private readonly results = new Map<string, string>();
  private readonly thoughts = new Map<string, { position: number; text: string }>();
  // The next four fields track what the browser does not have yet. No event announces the prompt or the state, so a
  // new instance always sends both.
  private readonly changedItems = new Set<number>();
  private readonly changedThoughts = new Set<string>();
  private isPromptSent = false;
  private sentState: string | undefined;

  get view(): TurnView {
    return this.fold.view;
  }

  async catchUp({ turns }: Records, turn: Turn): Promise<this> {
    if (turn.last_event <= this.lastEventId) return this;
    for (const event of await turns.events(turn, this.lastEventId)) this.applyEvent(event);
    this.lastEventId = turn.last_event;
    return this;
  }

  /** Records that the browser already has the entries of all events so far. */
  markSeen(): this {
    this.changedItems.clear();
    this.changedThoughts.clear();
    return this;
  }

  /** Returns the changes since the last call or `markSeen`, in order. The first call returns the whole turn. */
  takeChanges(turn: Turn, context: RenderContext): EntryChanges {
    const { view } = this;
    const changes: EntryChanges = { put: [], drop: [] };
    const put = (key: string, position: number, { searchText, render }: LazyContent): void => {
      changes.put.push({ key: `${turn.id} ${key}`, place: [turn.id, position], searchText, render });
    };
    if (turn.prompt !== null && !this.isPromptSent) put("prompt", -1, describePrompt(turn));
    this.isPromptSent = true;
    for (const id of this.changedThoughts) {
      const { position = 0, text = "" } = this.thoughts.get(id) ?? {};
      if (text) put(`thought ${id}`, position, { searchText: () => text, render: () => ({ kind: "thinking", text }) });
      else changes.drop.push(`${turn.id} thought ${id}`);
    }
    for (const index of this.changedItems) {
      const item = view.items[index];
      if (item) put(keyOf(item, index), index, this.describe(item, turn));
    }
    this.markSeen();
    const status = describeStatus(view, context, true);
    // The status needs no Stop button, because the composer has one.
    const state =
      describeWait(view, context) ?? describeEnding(view, context) ?? (status && { ...status, actions: [], body: [] });
    const serialized = JSON.stringify(state ?? null);
    if (serialized !== this.sentState) {
      if (state) put("state", STATUS_POSITION, { searchText: () => "", render: () => asCard(state) });
      else changes.drop.push(`${turn.id} state`);
    }
    this.sentState = serialized;
    changes.put.sort(comparePositions);
    return changes;
  }

  private applyEvent(event: StoredEvent): void {
    if (event.type === "tool_use") this.inputs.set(event.toolUseId, event.input);
    else if (event.type === "tool_result") {
      this.results.set(event.toolUseId, event.content);
      const index = this.fold.indexOfTool(event.toolUseId);
      if (index !== undefined) this.changedItems.add(index);
    } else if (event.type === "thinking" || event.type === "thinking_partial") {
      // Thinking is not an item of the view, so it is placed between two items.
      const { position = this.fold.itemCount - 0.5, text = "" } = this.thoughts.get(event.blockId) ?? {};
      this.thoughts.set(event.blockId, { position, text: (event.type === "thinking" ? "" : text) + event.content });
      this.changedThoughts.add(event.blockId);
    }
    this.fold.apply(event);
  }

  private describe(item: Item, turn: Turn): LazyContent {
    switch (item.kind) {
      case "text":
        return { searchText: () => item.content, render: () => item.content };
      case "notice":
        return { searchText: () => item.message, render: () => asCard({ body: [renderNotice(item)] }) };
      case "request":
        return {
          searchText: () => Object.values(item.request).join(" "),
          render: () => asCard(renderRequest(item, turn.id)),
        };
      case "tool": {
        const { tool, summary, failed, toolUseId } = item;
        const result = this.results.get(toolUseId);
        const input = (): string => describeInput(this.inputs.get(toolUseId));
        return {
          searchText: () => `${tool} ${input()} ${result ?? ""}`,
          render: () => ({ kind: "tool", tool, summary, failed, result, input: input() }),
        };
      }
    }
  }
}

function describePrompt(turn: Turn): LazyContent {
  const { text, files } = promptOf(turn);
  return {
    searchText: () => text,
    render: () => ({
      kind: "prompt",
      text,
      author: turn.author === OWNER ? undefined : (turn.author_name ?? undefined),
      at: turn.created_at,
      files: files.map((file, index) => fileLink(file, `/api/turns/${turn.id}/files/${index}`)),
    }),
  };
}

export function entriesOfMessage({ ref, after_turn, position, created_at: at, content }: PageMessage): LazyEntry[] {
  if (!content) return [];
  const render = (): EntryContent =>
    "typed" in content
      ? { kind: "prompt", text: content.typed, at, files: [] }
      : { kind: "card", card: cardOfMessage(ref, content) };
  const searchText = (): string => ("typed" in content ? content.typed : content.body.map(textOf).join(" "));
  return [{ key: ref, place: [after_turn, MESSAGES_POSITION + position], searchText, render }];
}

/** Renders entries from the newest backwards, until they fill one batch. */
export function* renderNewest(lazyEntries: readonly LazyEntry[]): Pausable<Entry[]> {
  const entries: Entry[] = [];
  let nodes = 0;
  for (const { key, place, render } of lazyEntries.toReversed()) {
    const rendered = render();
    const content: EntryContent =
      typeof rendered === "string" ? { kind: "text", body: yield* parsingMarkdown(rendered) } : rendered;
    nodes += countNodes(bodyOf(content));
    entries.push({ ...content, key, place });
    if (nodes > MAX_NODES) break;
    yield;
  }
  return entries.reverse();
}

function bodyOf(content: EntryContent): readonly Nodes[] {
  if (content.kind === "text") return content.body;
  return content.kind === "card" ? content.card.body : [];
}

function countNodes(nodes: readonly Nodes[]): number {
  return nodes.reduce((sum, node) => sum + 1 + ("children" in node ? countNodes(node.children) : 0), 0);
}

export function comparePositions(a: { place: EntryPosition }, b: { place: EntryPosition }): number {
  return a.place[0] - b.place[0] || a.place[1] - b.place[1];
}

function asCard(reply: Reply): EntryContent {
  return { kind: "card", card: cardOf(reply) };
}

function keyOf(item: Item, index: number): string {
  switch (item.kind) {
    case "notice":
      return `notice ${item.reason} ${index}`;
    case "text":
      return `text ${item.blockId}`;
    case "tool":
      return `tool ${item.toolUseId}`;
    case "request":
      return `request ${item.requestId}`;
  }
}

/** Prints each field separately, so that a command or a file's content keeps its line breaks. */
function describeInput(input: unknown): string {
  const stringify = (value: unknown): string => (typeof value === "string" ? value : (JSON.stringify(value) ?? ""));
  if (typeof input !== "object" || input === null) return stringify(input);
  return Object.entries(input)
    .map(([name, value]) => `${name}:${stringify(value).includes("\n") ? "\n" : " "}${stringify(value)}`)
    .join("\n");
}
