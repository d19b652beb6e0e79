import type { Context, Services } from "../app/command.ts";
import { parseArgs } from "../app/parse-command.ts";
import { locate } from "../chat/platform.ts";
import { makePublic, publicFailure } from "../chat/public.ts";
import { failure, paragraph, type Reply } from "../chat/reply.ts";
import { StoreError } from "../db/health.ts";
import type { InboxItem } from "../db/repositories/inbox.ts";
import { messageOf, toUserError } from "../lib/errors.ts";
import type { Action, Invocation } from "../lib/invocation.ts";
import type { Logger } from "../lib/log.ts";
import type { Outbox } from "../outbox/outbox.ts";
import { submitPrompt } from "../sessions/commands/prompt.ts";
import { sessionHere } from "../sessions/lookups.ts";
import { commandNamed, invoke } from "./invoke.ts";
import { gatherPrompt, returnPrompts, wordPrompt } from "./prompts.ts";

/** Carries out one input. Its reply is stored in the transaction that marks it done. */
export class Dispatcher {
  /** By input, the write that ends one that has run. If the store fails, only that is tried again. */
  private readonly unsavedEndings = new Map<number, () => Promise<void>>();

  constructor(
    private readonly services: Services,
    private readonly outbox: Outbox,
    private readonly log: Logger,
  ) {}

  /** `pieces` are the further parts of a long paste. */
  async handle(item: InboxItem, pieces: readonly InboxItem[]): Promise<void> {
    const saveEnding = this.unsavedEndings.get(item.id) ?? (await this.run(item, pieces));
    if (!saveEnding) return;
    this.unsavedEndings.set(item.id, saveEnding);
    await saveEnding();
    this.unsavedEndings.delete(item.id);
  }

  /** Returns the write that ends the input, unless it has ended already. */
  private async run(item: InboxItem, pieces: readonly InboxItem[]): Promise<(() => Promise<void>) | undefined> {
    const { store, commands } = this.services;
    const context = this.contextFor(item);
    const all = [item, ...pieces];
    const isPublic = context.adapter.limits.isPublic === true;
    let invocation: Invocation | undefined;
    let reply: Reply | undefined;
    let hasRun = false;
    try {
      const prompt = await gatherPrompt(context, all);
      invocation = await this.toInvocation(item, prompt.files.length === 0 ? prompt.text : undefined);
      if (!invocation) {
        const text = await wordPrompt(context, prompt.text);
        await submitPrompt(context, { ...prompt, text }, async (records) => {
          if (!(await records.inbox.start(item))) return false;
          for (const each of all) await records.inbox.finish(each);
          return true;
        });
        return undefined;
      }
      if (item.started && !commandNamed(commands, invocation.command).repeatable) reply = reportCut(invocation);
      else if (item.started || (await store.inbox.start(item))) {
        hasRun = true;
        const { awaiting } = await store.chats.get(item.chat);
        const isPassedOver = awaiting?.isFleeting && awaiting.senderId === item.sender.id && !item.urgent;
        if (item.content.kind === "prompt" || isPassedOver) await store.chats.setAwaiting(item.chat, undefined);
        reply = await invoke(context, invocation);
        while (invocation.followUp) {
          invocation = invocation.followUp;
          reply = await invoke(context, invocation);
        }
      }
    } catch (thrown) {
      // It stays in the inbox, and runs when the store works again.
      if (thrown instanceof StoreError && !hasRun) throw thrown;
      const error = toUserError(thrown);
      if (error.code === "internal") this.log.error({ err: thrown, chat: item.chat }, "an input failed");
      else if (isPublic) this.log.warn({ chat: item.chat }, `${error.message} ${error.next ?? ""}`);
      const offers = error.remedy ? [{ ...error.remedy, followUp: invocation }] : error.offers;
      reply = isPublic ? publicFailure(error) : failure(error, offers);
      if (thrown instanceof StoreError && invocation) {
        reply = {
          ...reply,
          body: [...reply.body, paragraph(`/${invocation.command} may have done only part of its work.`)],
        };
      }
    }
    if (reply && isPublic) {
      const isUsable = ({ command }: Action): boolean =>
        commands.some((each) => each.name === command && each.isPublic);
      reply = makePublic(
        { ...reply, actions: reply.actions?.map((row) => row.filter(isUsable)) },
        await sessionHere(context),
      );
    }
    const name = invocation?.command ?? (item.content.kind === "typed" ? item.content.command : undefined);
    const leftUnattached = reply?.isError && commands.some((command) => command.name === name && command.attaches);
    return () =>
      store.transaction(async (records) => {
        for (const each of all) await records.inbox.finish(each);
        const final = reply && leftUnattached ? await returnPrompts(records, item.chat, reply) : reply;
        await this.outbox.show(item.chat, groupOf(item), final ?? new Map(), records);
      });
  }

  /** Returns nothing for a message to the agent. */
  private async toInvocation(
    { content, chat, sender }: InboxItem,
    words: string | undefined,
  ): Promise<Invocation | undefined> {
    if (content.kind === "invocation") return content.invocation;
    if (content.kind === "typed") {
      return {
        command: content.command,
        args: parseArgs(commandNamed(this.services.commands, content.command), content.text),
      };
    }
    const { awaiting } = await this.services.store.chats.get(chat);
    if (awaiting?.senderId !== sender.id || words === undefined) return undefined;
    return { ...awaiting.invocation, args: { ...awaiting.invocation.args, [awaiting.argument]: words } };
  }

  contextFor(
    item: Pick<InboxItem, "id" | "chat" | "sender" | "isPrivate" | "mayOpenThread" | "parentChat" | "cwd">,
  ): Context {
    const { id: inputId, chat, sender, isPrivate, mayOpenThread, parentChat, cwd } = item;
    const place = locate(this.services.platforms, chat);
    if (!place) throw new Error(`${chat} is on no platform that this head serves`);
    const { adapter, chatId } = place;
    return {
      ...this.services,
      adapter,
      inputId,
      chat,
      sender,
      isPrivate,
      parentChat,
      cwd,
      openThread: async (name) => {
        // Without the right to open one, the session lives in the chat itself.
        const refused = (error: unknown): undefined => {
          this.log.warn({ chat, cause: messageOf(error) }, "cannot open a thread");
        };
        const threadId = mayOpenThread ? await adapter.openThread?.(chatId, name).catch(refused) : undefined;
        return threadId && chat.slice(0, -chatId.length) + threadId;
      },
      progress: (step) =>
        this.outbox
          .show(chat, groupOf(item), { body: [], status: `⏳ ${step}`, live: true })
          .catch((err: unknown) => this.log.warn({ err }, "cannot show progress")),
      tell: (other, reply, key = "") => this.outbox.show(other, `${groupOf(item)} aside ${key}`, reply),
    };
  }
}

function groupOf({ id }: Pick<InboxItem, "id">): string {
  return `input ${id}`;
}

/** A command is never run twice unasked: nobody knows how far the first run got. */
function reportCut(invocation: Invocation): Reply {
  const retry: Action = { ...invocation, label: "Try again" };
  return failure({ message: `Farhand restarted in the middle of /${invocation.command}.` }, [retry]);
}
