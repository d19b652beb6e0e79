import * as z from "zod";
import type { Outgoing } from "../../chat/adapter.ts";
import type { Logger } from "../../lib/log.ts";
import { hasCode, type LarkApi } from "./api.ts";
import { BODY_ELEMENT, bodyOf, type Card, toCard } from "./card.ts";

const Created = z.object({ data: z.object({ card_id: z.string() }) });
/** Sequence numbers are 32 bits wide, which at this tick lasts most of a year. */
const SEQUENCE_TICK_MS = 10;

/** A CardKit card, as it is kept in a message's ref. */
export interface StreamedCard {
  readonly id: string;
  readonly createdAt: number;
}

/** Writes cards through CardKit, which types text out as it grows. */
export class CardWriter {
  /** Becomes false if the app lacks the CardKit scope. Cards are then updated by patching their message. */
  isAvailable = true;
  /** For each streaming card: its last sequence number, and its frame, which is everything except the body. */
  private readonly streaming = new Map<string, { sequence: number; frame: string }>();

  constructor(
    private readonly api: LarkApi,
    private readonly log: Logger,
  ) {}

  async create(card: Card, message: Outgoing): Promise<StreamedCard | undefined> {
    try {
      const data = JSON.stringify(withStreaming(card, true));
      const { card_id } = (
        await this.api.call(Created, ({ cardkit }) => cardkit.v1.card.create({ data: { type: "card_json", data } }))
      ).data;
      this.streaming.set(card_id, { sequence: 0, frame: frameOf(message) });
      return { id: card_id, createdAt: Date.now() };
    } catch (error) {
      if (!hasCode(error, "missingScope")) throw error;
      this.isAvailable = false;
      this.log.info(
        "Lark: without the scope cardkit:card:write, replies are updated in steps instead of being streamed",
      );
      return undefined;
    }
  }

  /** `card` is the complete card for `message`. It is sent when updating only the body is not enough. */
  async update(
    { id: card_id, createdAt }: StreamedCard,
    message: Outgoing,
    card: Card,
    { isPlain = false } = {},
  ): Promise<void> {
    const state = this.streaming.get(card_id) ?? { sequence: 0, frame: "" };
    this.streaming.set(card_id, state);
    // The sequence number must increase with every call, even across a restart, so it is based on the clock.
    const next = (): number => {
      state.sequence = Math.max(state.sequence + 1, Math.floor((Date.now() - createdAt) / SEQUENCE_TICK_MS));
      return state.sequence;
    };
    const content = bodyOf(message);
    if (message.live && !isPlain && content !== "" && state.frame === frameOf(message)) {
      try {
        return await this.api.act(({ cardkit }) =>
          cardkit.v1.cardElement.content({
            path: { card_id, element_id: BODY_ELEMENT },
            data: { content, sequence: next() },
          }),
        );
      } catch (error) {
        // Streaming switches itself off after ten minutes.
        if (!hasCode(error, "streamingClosed")) throw error;
        state.frame = "";
      }
    }
    const streaming_mode = message.live === true;
    const data = JSON.stringify(withStreaming(card, streaming_mode));
    await this.api.act(({ cardkit }) =>
      cardkit.v1.card.update({ path: { card_id }, data: { card: { type: "card_json", data }, sequence: next() } }),
    );
    if (!streaming_mode || state.frame === "") {
      // Streaming mode is also set through the settings call, which is the documented way to change it.
      const settings = JSON.stringify({ config: { streaming_mode } });
      await this.api.act(({ cardkit }) =>
        cardkit.v1.card.settings({ path: { card_id }, data: { settings, sequence: next() } }),
      );
    }
    state.frame = isPlain ? "plain" : frameOf(message);
    if (!streaming_mode) this.streaming.delete(card_id);
  }
}

function withStreaming(card: Card, streaming_mode: boolean): Card {
  return { ...card, config: { ...card.config, streaming_mode } };
}

function frameOf(message: Outgoing): string {
  return JSON.stringify(toCard({ ...message, body: [] }, "").body);
}
