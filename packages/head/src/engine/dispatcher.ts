import type { CommandContext } from "../app/command.ts";
import type { OperationContext } from "../app/operation.ts";
import { parseArgs } from "../app/parse-command.ts";
import { makePublic, publicFailure } from "../chat/public.ts";
import type { Reply } from "../chat/reply.ts";
import { failure, paragraph } from "../chat/reply.ts";
import { StoreError } from "../db/health.ts";
import type { InboxItem } from "../db/repositories/inbox.ts";
import { commandOf } from "../db/repositories/inbox.ts";
import { toUserError } from "../lib/errors.ts";
import type { Action, Invocation } from "../lib/invocation.ts";
import { sessionInChat } from "../sessions/lookups.ts";
import { createInputContext, replyGroupOf } from "./input-context.ts";
import { commandNamed, invoke } from "./invoke.ts";
import { cancelWaitingPrompts, gatherPrompt, submitPrompt } from "./prompts.ts";
import type { EngineServices } from "./services.ts";

/** The write that marks an input as done and stores its reply. */
type Finish = () => Promise<void>;

/** Carries out one input. Its reply is stored in the transaction that marks it as done. */
export class Dispatcher {
  /** By input id, for inputs that have run. If the store fails, only this write is tried again. */
  private readonly unsavedFinishes = new Map<number, Finish>();

  constructor(private readonly services: EngineServices) {}

  /** `pieces` are the further parts of a long paste. */
  async handle(item: InboxItem, pieces: readonly InboxItem[]): Promise<void> {
    const finish = this.unsavedFinishes.get(item.id) ?? (await this.run(item, pieces));
    if (!finish) return;
    this.unsavedFinishes.set(item.id, finish);
    await finish();
    this.unsavedFinishes.delete(item.id);
  }

  /** Returns nothing for a prompt that was queued, since that transaction has marked it as done. */
  private async run(item: InboxItem, pieces: readonly InboxItem[]): Promise<Finish | undefined> {
    const { store, commands } = this.services;
    const context = createInputContext(this.services, item);
    const items = [item, ...pieces];
    let invocation: Invocation | undefined;
    let reply: Reply | undefined;
    let hasRun = false;
    try {
      const prompt = await gatherPrompt(context, items);
      invocation = await this.toInvocation(item, prompt.files.length === 0 ? prompt.text : undefined);
      if (!invocation) {
        await submitPrompt(context, prompt, item, pieces);
        return undefined;
      }
      if (item.started && !commandNamed(commands, invocation.command).repeatable) {
        reply = reportInterrupted(invocation);
      } else if (item.started || (await store.inbox.start(item))) {
        hasRun = true;
        await this.endAwaiting(item);
        reply = await invoke(context, invocation);
        while (invocation.followUp) {
          invocation = invocation.followUp;
          reply = await invoke(context, invocation);
        }
      }
    } catch (error) {
      // The input stays in the inbox, and runs when the store works again.
      if (error instanceof StoreError && !hasRun) throw error;
      reply = this.renderFailure(context.command, error, invocation);
    }
    if (reply && context.command.limits.isPublic) reply = await this.toPublicReply(context.operation, reply);
    return this.finishWith(item, pieces, reply, invocation?.command ?? commandOf(item));
  }

  /** Returns nothing for a message to the agent. */
  private async toInvocation(
    { content, chat, sender }: InboxItem,
    text: string | undefined,
  ): Promise<Invocation | undefined> {
    if (content.kind === "invocation") return content.invocation;
    if (content.kind === "typed") {
      const command = commandNamed(this.services.commands, content.command);
      return { command: command.name, args: parseArgs(command, content.text) };
    }
    const { awaiting } = await this.services.store.chats.get(chat);
    if (awaiting?.senderId !== sender.id || text === undefined) return undefined;
    return { ...awaiting.invocation, args: { ...awaiting.invocation.args, [awaiting.argument]: text } };
  }

  /** A question that waits for text ends with its answer. With `isFleeting`, the person's next command ends it too. */
  private async endAwaiting(item: InboxItem): Promise<void> {
    const { chats } = this.services.store;
    const { awaiting } = await chats.get(item.chat);
    const isSkipped = awaiting?.isFleeting && awaiting.senderId === item.sender.id && !item.urgent;
    if (item.content.kind === "prompt" || isSkipped) await chats.setAwaiting(item.chat, undefined);
  }

  private renderFailure({ chat, limits }: CommandContext, thrown: unknown, invocation: Invocation | undefined): Reply {
    const { log, publicErrors } = this.services;
    const error = toUserError(thrown);
    if (error.code === "internal") log.error({ err: thrown, chat }, "an input failed");
    else if (limits.isPublic) log.warn({ chat }, `${error.message} ${error.next ?? ""}`);
    const offers = error.remedy ? [{ ...error.remedy, followUp: invocation }] : error.offers;
    const reply = limits.isPublic ? publicFailure(error, publicErrors) : failure(error, offers);
    if (!(thrown instanceof StoreError) || !invocation) return reply;
    return {
      ...reply,
      body: [...reply.body, paragraph(`/${invocation.command} may have done only part of its work.`)],
    };
  }

  private async toPublicReply(context: OperationContext, reply: Reply): Promise<Reply> {
    const isUsable = (action: Action): boolean =>
      this.services.commands.some(({ name, isPublic }) => name === action.command && isPublic);
    const actions = reply.actions?.map((row) => row.filter(isUsable));
    return makePublic({ ...reply, actions }, await sessionInChat(context));
  }

  private finishWith(
    item: InboxItem,
    pieces: readonly InboxItem[],
    reply: Reply | undefined,
    commandName: string | undefined,
  ): Finish {
    const { store, outbox, commands } = this.services;
    const failedToAttach = reply?.isError && commands.some(({ name, attaches }) => name === commandName && attaches);
    return () =>
      store.transaction(async (transaction) => {
        for (const each of [item, ...pieces]) await transaction.inbox.finish(each);
        const final = reply && failedToAttach ? await cancelWaitingPrompts(transaction, item.chat, reply) : reply;
        await outbox.show(item.chat, replyGroupOf(item), final ?? new Map(), transaction);
      });
  }
}

/** A command that a restart interrupted is not run again without asking, since nobody knows how far it got. */
function reportInterrupted(invocation: Invocation): Reply {
  const retry: Action = { ...invocation, label: "Try again" };
  return failure({ message: `Farhand restarted in the middle of /${invocation.command}.` }, [retry]);
}
