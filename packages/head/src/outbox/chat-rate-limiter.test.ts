import fc from "fast-check";
import { pino } from "pino";
import { expect, it, onTestFinished, vi } from "vitest";
import { Secret } from "../lib/secrets.ts";
import { TelegramAdapter } from "../platforms/telegram/adapter.ts";
import { ChatRateLimiter } from "./chat-rate-limiter.ts";

const telegram = new TelegramAdapter(
  { token: new Secret("1:a"), allowed_users: [], allowed_chats: [], admin_users: [] },
  pino(),
);

it("never makes more than 20 calls a minute in a Telegram group, over all its topics", () => {
  vi.useFakeTimers();
  onTestFinished(() => {
    vi.useRealTimers();
  });
  const call = fc.record({
    afterMs: fc.oneof(fc.constant(0), fc.nat(9000)),
    isProgress: fc.boolean(),
    chat: fc.constantFrom("-5", "-5/1", "-5/2"),
  });
  fc.assert(
    fc.property(fc.array(call, { minLength: 60 }), (calls) => {
      const pacer = new ChatRateLimiter();
      const times = calls.map(({ afterMs, isProgress, chat }) => {
        vi.advanceTimersByTime(afterMs);
        vi.advanceTimersByTime(pacer.waitMs(telegram.budget(chat), isProgress));
        pacer.spend(telegram.budget(chat));
        // What progress leaves is enough for an approval or a final answer to go at once.
        if (isProgress) expect(pacer.waitMs(telegram.budget(chat), false)).toBe(0);
        return Date.now();
      });
      for (const [index, time] of times.slice(20).entries()) expect(time - times[index]).toBeGreaterThan(60_000);
    }),
  );
});
