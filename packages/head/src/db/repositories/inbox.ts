import type { IncomingFile } from "../../chat/adapter.ts";
import type { Invocation } from "../../lib/invocation.ts";
import type { Scope } from "../tables.ts";

export interface Actor {
  /** `platform:id` */
  readonly id: string;
  readonly name: string;
  readonly isAdmin: boolean;
  /** The actor has the head's own account, and with it the config and every key. */
  readonly isOwner?: boolean;
}

/** Something that an admitted person said or pressed. */
export interface Input {
  readonly sender: Actor;
  readonly isPrivate: boolean;
  readonly mayOpenThread?: boolean;
  /** The platform's id for the channel that the chat is a thread of. */
  readonly parentChat?: string;
  /** The sender's working folder, when they sit at the head's own machine. */
  readonly cwd?: string;
  /** Does not wait for what the chat sent earlier. */
  readonly urgent: boolean;
  readonly content:
    | {
        readonly kind: "prompt";
        readonly text: string;
        readonly files?: readonly IncomingFile[];
        readonly continues?: boolean;
      }
    | { readonly kind: "typed"; readonly command: string; readonly text: string }
    | { readonly kind: "invocation"; readonly invocation: Invocation };
}

export interface InboxItem extends Input {
  readonly id: number;
  readonly chat: string;
  readonly started: boolean;
  readonly receivedAt: number;
}

/** The name of the input's command, or nothing for a prompt. */
export function commandOf({ content }: Pick<Input, "content">): string | undefined {
  if (content.kind === "prompt") return undefined;
  return content.kind === "typed" ? content.command : content.invocation.command;
}

export class Inbox {
  constructor(private readonly scope: Scope) {}

  /** Does nothing for an input that the platform has delivered before. */
  async add(chat: string, platformId: string, input: Input): Promise<void> {
    await this.scope.db
      .insertInto("inbox")
      .values({
        chat,
        platform_id: platformId,
        state: "waiting",
        payload: JSON.stringify(input),
        created_at: Date.now(),
      })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
    this.scope.announce("inbox.changed", chat);
  }

  /** Oldest first, for one chat or for all. */
  async unfinished(chat?: string): Promise<InboxItem[]> {
    const all = this.scope.db
      .selectFrom("inbox")
      .selectAll()
      .where("state", "in", ["waiting", "started"])
      .orderBy("id");
    const rows = await (chat === undefined ? all : all.where("chat", "=", chat)).execute();
    return rows.map((row) => ({
      ...(JSON.parse(row.payload ?? "") as Input),
      id: row.id,
      chat: row.chat,
      started: row.state === "started",
      receivedAt: row.created_at,
    }));
  }

  /** False when it has been cancelled meanwhile. */
  async start({ id }: InboxItem): Promise<boolean> {
    const { numUpdatedRows } = await this.scope.db
      .updateTable("inbox")
      .set({ state: "started" })
      .where("id", "=", id)
      .where("state", "=", "waiting")
      .executeTakeFirst();
    return numUpdatedRows > 0;
  }

  async finish({ id, chat }: Pick<InboxItem, "id" | "chat">): Promise<void> {
    await this.scope.db.updateTable("inbox").set({ state: "done", payload: null }).where("id", "=", id).execute();
    this.scope.announce("inbox.changed", chat);
  }

  /** The prompts that wait for the command now running, up to the next command. */
  async promptsBehindCommand(chat: string): Promise<InboxItem[]> {
    const waiting = (await this.unfinished(chat)).filter(({ started, urgent }) => !started && !urgent);
    const nextCommand = waiting.findIndex(({ content }) => content.kind !== "prompt");
    return nextCommand < 0 ? waiting : waiting.slice(0, nextCommand);
  }

  /** The old row is kept, so that a second delivery is still recognised. */
  async move(item: InboxItem, chat: string): Promise<void> {
    const { id, chat: _chat, started: _started, receivedAt: _receivedAt, ...input } = item;
    await this.finish(item);
    await this.add(chat, `moved ${id}`, input);
  }

  async newestId(): Promise<number> {
    const row = await this.scope.db.selectFrom("inbox").select("id").orderBy("id", "desc").limit(1).executeTakeFirst();
    return row?.id ?? 0;
  }

  /** The newest row is kept, since a store without it would look as if it had been restored from a backup. */
  async forgetBefore(time: number): Promise<void> {
    const old = this.scope.db.deleteFrom("inbox").where("state", "=", "done").where("created_at", "<", time);
    await old.where("id", "<", await this.newestId()).execute();
  }
}
