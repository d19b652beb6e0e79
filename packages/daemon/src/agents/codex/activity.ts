import type { RpcPeer } from "../rpc-peer.ts";
import { type Item, type Notification, type Request, Terminals, type Tokens } from "./wire.ts";

interface OpenItem {
  readonly item: Item;
  readonly threadId: string;
  wasAsked: boolean;
  /** The item is still running after the turn that started it has ended. */
  isBackground: boolean;
}

/** Tracks the running turns and items of a Codex process, in its main thread and in its sub-agents' threads. */
export class Activity {
  /** The id of the running turn, by thread id. */
  readonly turns = new Map<string, string>();
  readonly items = new Map<string, OpenItem>();
  private readonly totals = new Map<string, number>();

  constructor(private readonly peer: RpcPeer) {}

  read({ method, params }: Notification): void {
    const { threadId } = params;
    if (method === "turn/started") this.turns.set(threadId, params.turn.id);
    else if (method === "turn/completed") this.turns.delete(threadId);
    else if (method === "item/completed") this.items.delete(params.item.id);
    else if (
      method === "item/started" &&
      ["commandExecution", "fileChange", "mcpToolCall"].includes(params.item.type)
    ) {
      this.items.set(params.item.id, { item: params.item, threadId, wasAsked: false, isBackground: false });
    }
  }

  /**
   * Marks and returns the item that a request is about. A request for an MCP tool names only the server, not the item.
   */
  noteAsked({ params }: Request): Item | undefined {
    const open = [...this.items.values()].find(({ item, wasAsked }) =>
      "itemId" in params
        ? item.id === params.itemId
        : "serverName" in params && item.type === "mcpToolCall" && item.server === params.serverName && !wasAsked,
    );
    if (open) open.wasAsked = true;
    return open?.item;
  }

  /** Codex repeats its last usage figures, also on resume, so they are new only if the thread's total has changed. */
  isNewUsage(threadId: string, total: Tokens): boolean {
    const earlier = this.totals.get(threadId);
    this.totals.set(threadId, total.totalTokens);
    return total.totalTokens !== earlier;
  }

  interruptTurns(): void {
    for (const [threadId, turnId] of this.turns) {
      void this.peer.callIgnoringErrors("turn/interrupt", { threadId, turnId });
    }
  }

  /**
   * Checks a thread's open items after its turn has ended. Codex leaves commands running, even after an interrupt, and
   * never closes an item that did not get to run.
   */
  async reconcileItems(threadId: string, { endsCommands }: { endsCommands: boolean }): Promise<void> {
    const open = [...this.items.values()].filter((each) => each.threadId === threadId && !each.isBackground);
    if (open.length === 0) return;
    const running = await this.terminals(threadId);
    for (const each of open) {
      const processId = running.get(each.item.id);
      each.isBackground = true;
      if (processId === undefined || endsCommands) this.items.delete(each.item.id);
      if (processId !== undefined && endsCommands) {
        await this.peer.callIgnoringErrors("thread/backgroundTerminals/terminate", { threadId, processId });
      }
    }
  }

  stopCommands(): void {
    for (const threadId of new Set([...this.items.values()].map((each) => each.threadId))) {
      void this.peer.callIgnoringErrors("thread/backgroundTerminals/clean", { threadId });
    }
    this.items.clear();
  }

  private async terminals(threadId: string): Promise<Map<string, string>> {
    const listed = await this.peer
      .call("thread/backgroundTerminals/list", { threadId }, Terminals)
      .catch(() => undefined);
    return new Map(listed?.data.map(({ itemId, processId }) => [itemId, processId]));
  }
}
