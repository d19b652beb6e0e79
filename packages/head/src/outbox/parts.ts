import type { RootContent } from "mdast";
import type { ChatAdapter, Outgoing } from "../chat/adapter.ts";
import { PLAIN, printBlocks } from "../chat/markdown/print.ts";
import { type Split, Splitter } from "../chat/markdown/split.ts";
import { firstDifference } from "../chat/markdown/tree-text.ts";
import { mapText, type Reply } from "../chat/reply.ts";
import type { WantedPart } from "../db/repositories/outbox.ts";
import { excerpt } from "../lib/format.ts";
import { fingerprint } from "../lib/hash.ts";
import type { Invocation } from "../lib/invocation.ts";
import { inChunks } from "../lib/lists.ts";
import { type Pausable, runAtOnce } from "../lib/pausable.ts";
import type { Redact } from "../lib/secrets.ts";

const MAX_MESSAGES = 10;
const MAX_STATUS = 140;
const MAX_LABEL = 48;
/** Every piece leaves room for the longest status, so that a changing status never moves a split. */
const LONGEST_STATUS = "*".repeat(MAX_STATUS + 20);
/** On an append-only platform a split between blocks is invisible, and it saves sending the earlier blocks again. */
const APPENDED_BLOCKS = 50;

/** The limits of one message on a platform. */
export interface Measures extends Pick<ChatAdapter, "fits"> {
  readonly limits: Pick<ChatAdapter["limits"], "uploadBytes" | "appendOnly">;
}

/** What takes room in a message, besides its body and status. */
type Frame = Pick<Outgoing, "buttons" | "notify">;

/** Turns a reply into the messages that a platform can take. Its status and buttons go with the last of them. */
export function toParts(chat: string, key: string, reply: Reply, adapter: Measures, redact: Redact): WantedPart[] {
  return runAtOnce(new ReplyParts(chat, key, adapter, redact).update(reply));
}

/** As `toParts`, for a reply that changes. Only what has changed is masked, measured and serialized again. */
export class ReplyParts {
  private readonly masked = new WeakMap<RootContent, RootContent>();
  private splitting: { frame: string; splitter: Splitter } | undefined;
  /** The messages before the last, which hold nothing but a piece of the body. */
  private readonly leading: { body: readonly RootContent[]; isPublic?: boolean; part: WantedPart }[] = [];

  constructor(
    private readonly chat: string,
    private readonly key: string,
    private readonly adapter: Measures,
    private readonly redact: Redact,
  ) {}

  *update(original: Reply): Pausable<WantedPart[]> {
    const { chat, key, redact } = this;
    if (original.file) return [toPart(`${key}#file`, { body: [], buttons: [], file: original.file })];
    const reply = mapText<Reply>({ ...original, body: [] }, redact);
    const body = yield* this.mask(original.body);
    // Someone who wrote on another platform cannot be mentioned on this one.
    const platform = chat.slice(0, chat.indexOf(":") + 1);
    const notify = reply.notify?.id.startsWith(platform)
      ? { ...reply.notify, id: reply.notify.id.slice(platform.length) }
      : undefined;
    const invocations = new Map<string, Invocation>();
    const buttons = (reply.actions ?? []).map((row) =>
      row.map(({ label, stance, asksFor, ...invocation }) => {
        const id = fingerprint([chat, invocation]);
        invocations.set(id, invocation);
        return { id, label: excerpt(label, MAX_LABEL), stance, asksFor };
      }),
    );
    const { pieces, isCut } =
      // A request stays one message, since `farhand run` prints only the message that has the buttons.
      this.adapter.limits.appendOnly && original.source !== undefined && body.length > 0
        ? { pieces: inChunks(body, APPENDED_BLOCKS), isCut: false }
        : yield* this.split(body, { buttons, notify });
    const status = [isCut && "The full text is in the file", reply.status].filter(Boolean).join(" · ");
    const { live, isError, asks, opens, isPublic } = reply;
    const last = {
      status: status ? excerpt(status, MAX_STATUS) : undefined,
      buttons,
      live,
      isError,
      asks,
      opens,
      notify,
    };

    const parts: WantedPart[] = [];
    for (const [index, piece] of pieces.entries()) {
      if (index < pieces.length - 1) parts.push(this.leadingPart(index, piece, isPublic));
      else parts.push(toPart(`${key}#${index}`, { body: piece, isPublic, ...last }, invocations));
      yield;
    }
    if (!isCut || live) return parts;
    const text = original.source === undefined ? printBlocks(body, PLAIN) : redact(original.source);
    yield;
    const texts = cutToBytes(text, this.adapter.limits.uploadBytes);
    for (const [index, piece] of texts.entries()) {
      const name = texts.length === 1 ? "reply.md" : `reply-${index + 1}-of-${texts.length}.md`;
      const file = { name, type: "text/markdown", text: piece };
      parts.push(toPart(`${key}#${index}#file`, { body: [], buttons: [], file }));
      yield;
    }
    return parts;
  }

  private *mask(body: readonly RootContent[]): Pausable<RootContent[]> {
    const blocks: RootContent[] = [];
    for (const block of body) {
      let masked = this.masked.get(block);
      if (!masked) {
        masked = mapText(block, this.redact);
        this.masked.set(block, masked);
        yield;
      }
      blocks.push(masked);
    }
    return blocks;
  }

  private *split(body: RootContent[], frame: Frame): Pausable<Split> {
    const { adapter } = this;
    const serialized = JSON.stringify(frame);
    if (this.splitting?.frame !== serialized) {
      const fits = (piece: RootContent[]): boolean => adapter.fits({ body: piece, status: LONGEST_STATUS, ...frame });
      this.splitting = { frame: serialized, splitter: new Splitter(fits, MAX_MESSAGES) };
    }
    return yield* this.splitting.splitter.split(body);
  }

  private leadingPart(index: number, body: RootContent[], isPublic: boolean | undefined): WantedPart {
    const known = this.leading[index];
    if (known && known.isPublic === isPublic && firstDifference(known.body, body) === undefined) {
      // Keep the newer nodes, since the next update compares nodes by identity.
      known.body = body;
      return known.part;
    }
    const part = toPart(`${this.key}#${index}`, { body, isPublic, buttons: [] });
    this.leading[index] = { body, isPublic, part };
    return part;
  }
}

function toPart(key: string, message: Outgoing, buttons: WantedPart["buttons"] = new Map()): WantedPart {
  return { key, content: JSON.stringify(message), live: message.live === true, buttons };
}

/** No cut falls within a character. */
function cutToBytes(text: string, maxBytes: number): string[] {
  if (Buffer.byteLength(text) <= maxBytes) return [text];
  const room = new Uint8Array(maxBytes);
  const pieces: string[] = [];
  for (let rest = text; rest !== ""; ) {
    const { read } = new TextEncoder().encodeInto(rest, room);
    pieces.push(rest.slice(0, read));
    rest = rest.slice(read);
  }
  return pieces;
}
