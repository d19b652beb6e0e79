import type { AgentRequest, Answer, ClosingEvent, EventOf, Mode } from "@farhand/protocol";
import type { Records } from "../../db/records.ts";
import type { StoredEvent, Turn } from "../../db/repositories/turns.ts";

interface TextItem {
  readonly kind: "text";
  readonly blockId: string;
  readonly content: string;
}

export interface RequestItem {
  readonly kind: "request";
  readonly requestId: string;
  readonly request: AgentRequest;
  readonly receivedAt: number;
  /** The chosen options of a multiple-choice question. */
  readonly ticked: readonly string[];
  /** Without `answer`, it was withdrawn. */
  readonly closed?: { readonly answer?: Answer; readonly by?: string };
}

export interface ToolItem {
  readonly kind: "tool";
  readonly toolUseId: string;
  readonly tool: string;
  readonly summary: string;
  readonly failed?: boolean;
}

export interface NoticeItem {
  readonly kind: "notice";
  readonly reason: string;
  readonly message: string;
}

export type Item = TextItem | RequestItem | ToolItem | NoticeItem;

/** Everything known of a turn, from which it is drawn. */
export interface TurnView {
  readonly queuePosition?: number;
  /** By the machine's clock, and by the head's. */
  readonly started?: { readonly at: number; readonly receivedAt: number; readonly steers?: boolean };
  /** When the agent last started or resumed work, by the head's clock. */
  readonly workingSince?: number;
  readonly mode?: Mode;
  readonly model?: string;
  readonly items: readonly Item[];
  /** Whether a request is open. */
  readonly isAsking: boolean;
  /** What the agent is doing, unless it is writing. */
  readonly activity?: string;
  readonly isRetrying?: boolean;
  readonly tools: number;
  readonly usage?: EventOf<"usage">;
  readonly outcome?: ClosingEvent & { readonly at: number; readonly receivedAt: number };
}

type TurnStatus = Omit<TurnView, "items" | "isAsking">;

/** An open request is nearly always among a turn's last events, so this many are read first. */
const RECENT_EVENTS = 64;

/**
 * Folds a turn's events into its view, in constant time for each. It has no clock and no I/O, so that a live turn, a
 * replay and a restart all come to the same view. An item that changes is replaced by a new object.
 */
export class TurnFold {
  private status: TurnStatus = { tools: 0 };
  private readonly items: Item[] = [];
  /** By an item's kind and id. */
  private readonly indexes = new Map<string, number>();
  private readonly openRequests = new Set<number>();
  private snapshot: TurnView | undefined;

  /** `onItem` is called for each item that is added or replaced. */
  constructor(private readonly onItem: (index: number) => void = () => {}) {}

  /** Later events do not change it. */
  get view(): TurnView {
    this.snapshot ??= { ...this.status, items: this.items.slice(), isAsking: this.openRequests.size > 0 };
    return this.snapshot;
  }

  get itemCount(): number {
    return this.items.length;
  }

  indexOfTool(toolUseId: string): number | undefined {
    return this.indexes.get(`tool ${toolUseId}`);
  }

  apply(event: StoredEvent): void {
    const { status: standing } = this;
    this.status = this.reduce(standing.isRetrying ? { ...standing, isRetrying: false } : standing, event);
    this.snapshot = undefined;
  }

  private reduce(view: TurnStatus, event: StoredEvent): TurnStatus {
    switch (event.type) {
      case "queued":
        return { ...view, queuePosition: event.position };
      case "turn_start": {
        const { at, receivedAt, mode, steers } = event;
        return { ...view, started: { at, receivedAt, steers }, workingSince: receivedAt, mode };
      }
      case "system":
        return { ...view, model: event.model };
      case "mode":
        return { ...view, mode: event.mode };
      case "partial":
      case "text": {
        const { blockId } = event;
        const index = this.indexes.get(`text ${blockId}`) ?? this.items.length;
        const earlier = this.items[index];
        const written = event.type === "partial" && earlier?.kind === "text" ? earlier.content : "";
        this.put({ kind: "text", blockId, content: written + event.content }, blockId, index);
        return { ...view, activity: undefined };
      }
      case "thinking_partial":
      case "thinking":
        return { ...view, activity: "Thinking" };
      case "tool_use": {
        const { toolUseId, tool, summary } = event;
        this.put({ kind: "tool", toolUseId, tool, summary }, toolUseId);
        return { ...view, tools: view.tools + 1, activity: summary ? `${tool}: ${summary}` : tool };
      }
      case "tool_result": {
        const index = this.indexOfTool(event.toolUseId) ?? this.items.length;
        const item = this.items[index];
        if (event.isError && item?.kind === "tool") this.put({ ...item, failed: true }, item.toolUseId, index);
        return view;
      }
      case "ticked": {
        const { option } = event;
        this.changeOpenRequest(event.requestId, ({ ticked }) => ({
          ticked: ticked.includes(option) ? ticked.filter((each) => each !== option) : [...ticked, option],
        }));
        return view;
      }
      case "request": {
        const { requestId, request, receivedAt } = event;
        this.put({ kind: "request", requestId, request, receivedAt, ticked: [] }, requestId);
        return view;
      }
      case "request_closed":
        this.changeOpenRequest(event.requestId, () => ({ closed: { answer: event.answer, by: event.by } }));
        return { ...view, workingSince: event.receivedAt };
      case "usage":
        return { ...view, usage: view.usage ? addUsage(view.usage, event) : event };
      case "notice":
        if (event.reason === "retrying") return { ...view, activity: event.message, isRetrying: true };
        this.put({ kind: "notice", reason: event.reason, message: event.message }, event.reason);
        return view;
      case "result":
      case "error":
      case "interrupted":
        for (const [index, item] of this.items.entries()) {
          if (isOpenRequest(item)) this.put({ ...item, closed: {} }, item.requestId, index);
        }
        return { ...view, outcome: event };
    }
  }

  private changeOpenRequest(requestId: string, change: (item: RequestItem) => Partial<RequestItem>): void {
    const index = this.indexes.get(`request ${requestId}`) ?? this.items.length;
    const item = this.items[index];
    if (item && isOpenRequest(item)) this.put({ ...item, ...change(item) }, requestId, index);
  }

  private put(item: Item, id: string, index = this.items.length): void {
    this.items[index] = item;
    this.indexes.set(`${item.kind} ${id}`, index);
    if (isOpenRequest(item)) this.openRequests.add(index);
    else this.openRequests.delete(index);
    this.onItem(index);
  }
}

export function foldEvents(events: readonly StoredEvent[]): TurnView {
  const fold = new TurnFold();
  for (const event of events) fold.apply(event);
  return fold.view;
}

export async function viewOf({ turns }: Records, turn: Turn): Promise<TurnView> {
  return foldEvents(await turns.events(turn));
}

/** Reads back from the turn's end only as far as the request, so that an answer costs no more late in a long turn. */
export async function findOpenRequest(
  { turns }: Pick<Records, "turns">,
  turn: Turn,
  requestId: string | undefined,
): Promise<RequestItem | undefined> {
  for (let count = RECENT_EVENTS; ; count *= 8) {
    const after = Math.max(turn.last_event - count, 0);
    const { items } = foldEvents(await turns.events(turn, after));
    const item = items.findLast((each) => each.kind === "request" && each.requestId === requestId);
    if (item || after === 0) return item && isOpenRequest(item) ? item : undefined;
  }
}

export function isOpenRequest(item: Item): item is RequestItem {
  return item.kind === "request" && item.closed === undefined;
}

/** What the agent said, as Markdown. */
export function textOfItems(items: readonly Item[]): string {
  let text = "";
  for (const item of items) {
    const content = item.kind === "text" ? item.content.trim() : "";
    // Unlike `join`, this copies nothing until the text is read, and most redraws never read it.
    if (content !== "") text += text === "" ? content : `\n\n${content}`;
  }
  return text;
}

function addUsage(earlier: EventOf<"usage">, later: EventOf<"usage">): EventOf<"usage"> {
  return {
    ...later,
    inputTokens: earlier.inputTokens + later.inputTokens,
    outputTokens: earlier.outputTokens + later.outputTokens,
    cacheReadTokens: earlier.cacheReadTokens + later.cacheReadTokens,
    cacheWriteTokens: earlier.cacheWriteTokens + later.cacheWriteTokens,
    costUsd: earlier.costUsd === undefined || later.costUsd === undefined ? undefined : earlier.costUsd + later.costUsd,
    incomplete: earlier.incomplete || later.incomplete,
  };
}
