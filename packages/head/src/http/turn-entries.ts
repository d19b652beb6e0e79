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
import type { Content, Entry, Place } from "./wire.ts";

/** Positions within a turn, after all that the agent does. */
const STANDING = 1e9;
const MESSAGES = 2e9;
/** Of the entries that are sent together, since they are serialized without a pause. */
const MAX_NODES = 20_000;

/** An entry that is not drawn yet, since most are passed over. */
export interface Draft {
  readonly key: string;
  readonly place: Place;
  words(): string;
  /** A string is Markdown that is still to be parsed. */
  draw(): Content | string;
}

export interface Changes {
  readonly put: Draft[];
  readonly drop: string[];
}

/** A turn's view, with what only the dashboard shows of it: thinking, and what went into and came out of tools. */
export class TurnEntries {
  private readonly fold = new TurnFold((index) => this.changedItems.add(index));
  private through = 0;
  private readonly inputs = new Map<string, unknown>();
  private readonly results = new Map<string, string>();
  private readonly thoughts = new Map<string, { position: number; text: string }>();
  /** These four say what a browser lacks. The prompt and the state come without an event, so at first it lacks both. */
  private readonly changedItems = new Set<number>();
  private readonly changedThoughts = new Set<string>();
  private isPromptSent = false;
  private sentState: string | undefined;

  get view(): TurnView {
    return this.fold.view;
  }

  async catchUp({ turns }: Records, turn: Turn): Promise<this> {
    if (turn.last_event <= this.through) return this;
    for (const event of await turns.events(turn, this.through)) this.take(event);
    this.through = turn.last_event;
    return this;
  }

  /** The browser has what the events so far have brought. */
  markSeen(): this {
    this.changedItems.clear();
    this.changedThoughts.clear();
    return this;
  }

  /** What has changed since the last call or `markSeen`, in its order. At first that is the whole turn. */
  takeChanges(turn: Turn, context: RenderContext): Changes {
    const { view } = this;
    const changes: Changes = { put: [], drop: [] };
    const put = (key: string, position: number, rest: Omit<Draft, "key" | "place">): void => {
      changes.put.push({ key: `${turn.id} ${key}`, place: [turn.id, position], words: rest.words, draw: rest.draw });
    };
    if (turn.prompt !== null && !this.isPromptSent) put("prompt", -1, describePrompt(turn));
    this.isPromptSent = true;
    for (const id of this.changedThoughts) {
      const { position = 0, text = "" } = this.thoughts.get(id) ?? {};
      if (text) put(`thought ${id}`, position, { words: () => text, draw: () => ({ kind: "thinking", text }) });
      else changes.drop.push(`${turn.id} thought ${id}`);
    }
    for (const index of this.changedItems) {
      const item = view.items[index];
      if (item) put(keyOf(item, index), index, this.describe(item, turn));
    }
    this.markSeen();
    const standing = describeStatus(view, context, true);
    // The composer has the button to stop.
    const state =
      describeWait(view, context) ??
      describeEnding(view, context) ??
      (standing && { ...standing, actions: [], body: [] });
    const serialized = JSON.stringify(state ?? null);
    if (serialized !== this.sentState) {
      if (state) put("state", STANDING, { words: () => "", draw: () => asCard(state) });
      else changes.drop.push(`${turn.id} state`);
    }
    this.sentState = serialized;
    changes.put.sort(byPlace);
    return changes;
  }

  private take(event: StoredEvent): void {
    if (event.type === "tool_use") this.inputs.set(event.toolUseId, event.input);
    else if (event.type === "tool_result") {
      this.results.set(event.toolUseId, event.content);
      const index = this.fold.indexOfTool(event.toolUseId);
      if (index !== undefined) this.changedItems.add(index);
    } else if (event.type === "thinking" || event.type === "thinking_partial") {
      const { position = this.fold.itemCount - 0.5, text = "" } = this.thoughts.get(event.blockId) ?? {};
      this.thoughts.set(event.blockId, { position, text: (event.type === "thinking" ? "" : text) + event.content });
      this.changedThoughts.add(event.blockId);
    }
    this.fold.apply(event);
  }

  private describe(item: Item, turn: Turn): Omit<Draft, "key" | "place"> {
    switch (item.kind) {
      case "text":
        return { words: () => item.content, draw: () => item.content };
      case "notice":
        return { words: () => item.message, draw: () => asCard({ body: [renderNotice(item)] }) };
      case "request":
        return {
          words: () => Object.values(item.request).join(" "),
          draw: () => asCard(renderRequest(item, turn.id)),
        };
      case "tool": {
        const { tool, summary, failed, toolUseId } = item;
        const result = this.results.get(toolUseId);
        const input = (): string => describeInput(this.inputs.get(toolUseId));
        return {
          words: () => `${tool} ${input()} ${result ?? ""}`,
          draw: () => ({ kind: "tool", tool, summary, failed, result, input: input() }),
        };
      }
    }
  }
}

function describePrompt(turn: Turn): Omit<Draft, "key" | "place"> {
  const { text, files } = promptOf(turn);
  return {
    words: () => text,
    draw: () => ({
      kind: "prompt",
      text,
      author: turn.author === OWNER ? undefined : (turn.author_name ?? undefined),
      at: turn.created_at,
      files: files.map((file, index) => fileLink(file, `/api/turns/${turn.id}/files/${index}`)),
    }),
  };
}

export function draftOfMessage({ ref, after_turn, position, created_at: at, content }: PageMessage): Draft[] {
  if (!content) return [];
  const draw = (): Content =>
    "typed" in content
      ? { kind: "prompt", text: content.typed, at, files: [] }
      : { kind: "card", card: cardOfMessage(ref, content) };
  const words = (): string => ("typed" in content ? content.typed : content.body.map(textOf).join(" "));
  return [{ key: ref, place: [after_turn, MESSAGES + position], words, draw }];
}

/** Draws the drafts from the last one back, until they fill one answer. */
export function* drawLast(drafts: readonly Draft[]): Pausable<Entry[]> {
  const entries: Entry[] = [];
  let nodes = 0;
  for (const { key, place, draw } of drafts.toReversed()) {
    const drawn = draw();
    const content: Content = typeof drawn === "string" ? { kind: "text", body: yield* parsingMarkdown(drawn) } : drawn;
    nodes += countNodes(content.kind === "text" ? content.body : content.kind === "card" ? content.card.body : []);
    entries.push({ ...content, key, place });
    if (nodes > MAX_NODES) break;
    yield;
  }
  return entries.reverse();
}

function countNodes(nodes: readonly Nodes[]): number {
  return nodes.reduce((sum, node) => sum + 1 + ("children" in node ? countNodes(node.children) : 0), 0);
}

export function byPlace(a: { place: Place }, b: { place: Place }): number {
  return a.place[0] - b.place[0] || a.place[1] - b.place[1];
}

function asCard(reply: Reply): Content {
  return { kind: "card", card: cardOf(reply) };
}

function keyOf(item: Item, index: number): string {
  if (item.kind === "notice") return `notice ${item.reason} ${index}`;
  return `${item.kind} ${item.kind === "text" ? item.blockId : item.kind === "tool" ? item.toolUseId : item.requestId}`;
}

/** Field by field, so that a command or a file's content keeps its own line breaks. */
function describeInput(input: unknown): string {
  const printed = (value: unknown): string => (typeof value === "string" ? value : (JSON.stringify(value) ?? ""));
  if (typeof input !== "object" || input === null) return printed(input);
  return Object.entries(input)
    .map(([name, value]) => `${name}:${printed(value).includes("\n") ? "\n" : " "}${printed(value)}`)
    .join("\n");
}
