import { OWNER } from "../../chat/platform.ts";
import { failure, paragraph, type Reply, say } from "../../chat/reply.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import type { Turn } from "../../db/repositories/turns.ts";
import { isWithin } from "../../lib/clock.ts";
import { count, dollars, duration, excerpt } from "../../lib/format.ts";
import type { Action } from "../../lib/invocation.ts";
import { haveSameItems } from "../../lib/lists.ts";
import type { Pausable } from "../../lib/pausable.ts";
import { withMachineName } from "../../machines/name-machine.ts";
import { COMPACT, CONTINUE_HERE, MODEL, NEW, resumeButton, SEND_AGAIN, SEND_NOW, STOP } from "../command-refs.ts";
import { renderRequest } from "./render-request.ts";
import { type Display, renderSection } from "./render-section.ts";
import type { Item, RequestItem, TurnView } from "./view.ts";

/** Until then the typing signal is enough, and a message would only be a placeholder for the first text. */
export const SILENCE_MS = 3000;
/** After this long, the person has probably put the phone away, and is sent a notification. */
const LONG_TURN_MS = 30_000;

export interface RenderContext {
  readonly turn: Pick<
    Turn,
    "id" | "prompt" | "intent" | "created_at" | "author" | "author_name" | "is_first" | "upload_progress"
  >;
  readonly display: Display;
  /** Whether the platform sends notifications. */
  readonly notifies: boolean;
  readonly session: Pick<Session, "name" | "machine" | "stop_through">;
  /** Why the machine cannot be reached. */
  readonly problem: string | undefined;
  /** The chat has left the session, so this is the turn's final form there. */
  readonly parked: boolean;
  /** An earlier turn is waiting for an answer. */
  readonly isHeldUp: boolean;
  /** An earlier turn is still running. */
  readonly isBehind: boolean;
  readonly now: number;
}

/** A request and the text before it, as last rendered. The outbox recognises an unchanged reply by identity. */
interface Exchange {
  readonly section: readonly Item[];
  readonly display: Display;
  readonly said: Reply;
  readonly asked: Reply;
  readonly nextKey: string;
}

const exchanges = new WeakMap<RequestItem, Exchange>();

/**
 * Renders a turn as a series of messages: the agent's text before each request, the request, and finally the status.
 */
export function* renderTurn(view: TurnView, context: RenderContext): Pausable<Map<string, Reply>> {
  const replies = new Map<string, Reply>();
  const { author, author_name, created_at, prompt } = context.turn;
  const notifyAt = (time: number): Reply["notify"] =>
    context.notifies && !context.parked && author !== null && time - created_at > LONG_TURN_MS
      ? { id: author, name: author_name ?? "" }
      : undefined;
  // A prompt from the dashboard or a terminal is quoted, or the chat would show an answer to nothing.
  if (author === OWNER && context.notifies && prompt) {
    replies.set("prompt", say(`From ${author_name}: “${excerpt(prompt, 300)}”`));
  }
  const { items } = view;
  let start = 0;
  let key = "text";
  for (let index = 0; index < items.length; index++) {
    const item = items[index];
    if (item?.kind !== "request") continue;
    const section = items.slice(start, index);
    const { said, asked, nextKey } =
      knownExchange(item, section, context) ?? (yield* renderExchange(item, section, context));
    if (said.body.length > 0) replies.set(key, said);
    replies.set(item.requestId, item.closed ? asked : { ...asked, notify: notifyAt(item.receivedAt) });
    start = index + 1;
    key = nextKey;
  }

  const last = yield* renderSection(items.slice(start), context.display, view.outcome !== undefined);
  const status = describeStatus(view, context, last.body.length > 0);
  if (last.body.length > 0 || status) replies.set(key, { ...last, ...status });
  // These are separate messages, because a new message causes a notification and an edit does not.
  const waiting = describeWait(view, context);
  if (waiting) replies.set("waiting", waiting);
  const deservesNotice = view.outcome?.type !== "interrupted" && !isRedirected(view);
  const notify = view.outcome && deservesNotice ? notifyAt(view.outcome.receivedAt) : undefined;
  const ending = describeEnding(view, context) ?? (notify && say(`${context.session.name} has finished.`));
  if (ending) replies.set("ending", { ...ending, notify });
  return replies;
}

function knownExchange(
  request: RequestItem,
  section: readonly Item[],
  { display }: RenderContext,
): Exchange | undefined {
  const known = exchanges.get(request);
  if (known?.display.style !== display.style || known.display.batchSize !== display.batchSize) return undefined;
  return haveSameItems(known.section, section) ? known : undefined;
}

function* renderExchange(
  request: RequestItem,
  section: readonly Item[],
  { display, turn }: RenderContext,
): Pausable<Exchange> {
  const said = yield* renderSection(section, display, true);
  yield;
  const exchange = {
    section,
    display,
    said,
    asked: renderRequest(request, turn.id),
    nextKey: `text after ${request.requestId}`,
  };
  exchanges.set(request, exchange);
  return exchange;
}

/** What a chat that has left the session is told. */
export function renderDetachedNotice(view: TurnView, { name }: Pick<Session, "name">): Map<string, Reply> {
  const news = view.outcome ? (view.outcome.type === "result" ? "has finished" : "has stopped") : "needs an answer";
  if (view.outcome ? isRedirected(view) : !view.isAsking) return new Map();
  return new Map([[news, { ...say(`${name} ${news}.`), actions: [[resumeButton({ name })]] }]]);
}

/** The clock moves in steps, so that a silent turn costs few edits. */
export function clockStepMs(elapsedMs: number): number {
  return elapsedMs < 15_000 ? 5000 : elapsedMs < 60_000 ? 15_000 : 60_000;
}

function stopAction({ id }: Pick<Turn, "id">): Action {
  return STOP.button("Stop", { turn: String(id) }, { stance: "decline" });
}

function isRedirected({ outcome }: TurnView): boolean {
  return outcome?.type === "result" && outcome.redirected === true;
}

export function describeStatus(
  view: TurnView,
  context: RenderContext,
  hasText: boolean,
): Omit<Reply, "body"> | undefined {
  const { started, outcome, tools, usage } = view;
  const toolCount = tools > 0 && count(tools, "tool");
  const join = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(" · ");
  const setting = context.turn.is_first === 1 && view.model !== undefined && `model ${view.model}, mode ${view.mode}`;
  if (outcome) {
    if (outcome.type !== "result" || (isRedirected(view) && !hasText)) return undefined;
    const cost = usage?.costUsd !== undefined && usage.costUsd >= 0.005 && dollars(usage.costUsd);
    const end = isRedirected(view) ? "↪ Redirected" : "✓ Done";
    return {
      status: join(end, started && duration(Math.max(outcome.at - started.at, 1000)), toolCount, cost, setting),
    };
  }
  if (context.parked) return hasText ? { status: "Continuing in the background" } : undefined;
  if (!started || (started.steers && context.isBehind) || view.isAsking) return undefined;
  if (!hasText && isWithin(SILENCE_MS, view.workingSince ?? 0, context.now)) return undefined;
  const elapsed = context.now - started.receivedAt;
  const shown = elapsed - (elapsed % clockStepMs(elapsed));
  const isClockOnly = context.display.style === "timer" && !view.isRetrying;
  const isStopping = context.turn.id <= (context.session.stop_through ?? 0);
  const doing = context.problem
    ? `Reconnecting to ${context.session.machine}`
    : isStopping
      ? "Stopping"
      : ((isClockOnly ? undefined : view.activity) ?? "Working");
  return {
    status: join(`⏳ ${excerpt(doing, 70)}`, !isClockOnly && toolCount, shown > 0 && duration(shown), setting),
    actions: [[stopAction(context.turn)]],
    live: true,
  };
}

export function describeWait(
  view: TurnView,
  { turn, session, problem, now, parked, isHeldUp, isBehind }: RenderContext,
): Reply | undefined {
  if (view.outcome || parked) return undefined;
  if (view.started) {
    const isUnheard = view.started.steers && isBehind && !isWithin(SILENCE_MS, view.started.receivedAt, now);
    return isUnheard ? say("Sent. The agent reads it after its current step. /stop ends that step now.") : undefined;
  }
  if (view.queuePosition !== undefined) {
    const place = view.queuePosition === 1 ? "It runs after this turn." : `It is number ${view.queuePosition} in line.`;
    const sendNow = SEND_NOW.button("Send now", { turn: String(turn.id) });
    return {
      ...say(`Queued. ${place}`, isHeldUp && " The agent is still waiting for you to press a button above."),
      actions: turn.intent === "queue" && turn.prompt !== null ? [[sendNow]] : [],
    };
  }
  if (problem) {
    return {
      body: [
        paragraph(`Your message will wait for up to an hour, until ${session.machine} is back.`),
        paragraph(problem),
      ],
    };
  }
  if (isWithin(SILENCE_MS, turn.created_at, now)) return undefined;
  if (turn.upload_progress) {
    return { body: [], status: `⏳ ${turn.upload_progress}`, actions: [[stopAction(turn)]], live: true };
  }
  return { body: [], status: `⏳ Connecting to ${session.machine}`, live: true };
}

export function describeEnding(
  { outcome, started, items }: TurnView,
  { turn, session }: RenderContext,
): Reply | undefined {
  if (outcome === undefined || outcome.type === "result") return undefined;
  const hasRun = started && (!started.steers || items.length > 0);
  const unsent = !hasRun && turn.prompt !== null ? `“${excerpt(turn.prompt, 200)}”` : undefined;
  if (outcome.type === "interrupted") return say(unsent ? `Stopped before it ran: ${unsent}` : "Stopped.");
  const sendAgain = SEND_AGAIN.button("Send again", { turn: String(turn.id) });
  const fresh = NEW.button("Start a fresh session");
  const continueHere = CONTINUE_HERE.button("Continue the conversation", {
    turn: String(turn.id),
    resend: unsent && "yes",
  });
  const remedies: Readonly<Record<string, Action[]>> = {
    conversation_missing: [fresh],
    context_full: turn.intent === "compact" ? [fresh] : [COMPACT.button("Compact"), fresh],
    cannot_compact: [fresh],
    no_conversation: [],
    model_unknown: [MODEL.button("Choose a model"), sendAgain],
    session_not_found: [continueHere, fresh],
    host_changed: [continueHere, fresh],
  };
  const message = withMachineName(outcome.message, session.machine);
  const next = outcome.next && withMachineName(outcome.next, session.machine);
  const reply = failure({ message, next }, remedies[outcome.reason] ?? (unsent ? [sendAgain] : []));
  return unsent ? { ...reply, body: [...reply.body, paragraph(`Your message: ${unsent}`)] } : reply;
}
