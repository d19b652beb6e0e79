import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, it, onTestFinished, vi } from "vitest";
import { ChunkPacer } from "./chunk-pacer.ts";

it("keeps a link busy with a short queue, at any speed and latency", async () => {
  vi.useFakeTimers();
  onTestFinished(() => {
    vi.useRealTimers();
  });
  const links = fc.record({ bytesPerMs: fc.integer({ min: 64, max: 2000 }), roundTripMs: fc.nat(300) });
  await fc.assert(
    fc.asyncProperty(links, async ({ bytesPerMs, roundTripMs }) => {
      const sendChunk = new ChunkPacer().startTransfer();
      const queuedMs: number[] = [];
      while (queuedMs.length < 20) {
        await sendChunk(async (bytes) => {
          queuedMs.push(bytes / bytesPerMs);
          vi.advanceTimersByTime(roundTripMs + bytes / bytesPerMs);
        });
      }
      expect(Math.max(...queuedMs)).toBeLessThan(700);
      expect(queuedMs.at(-1)).toBeGreaterThan(roundTripMs);
    }),
  );
});

it("has one chunk under way at a time, however many transfers there are", async () => {
  const pacer = new ChunkPacer();
  const steps: string[] = [];
  const send = (name: string) =>
    pacer.startTransfer()(async () => {
      steps.push(`${name} sent`);
      await sleep(1);
      steps.push(`${name} arrived`);
    });
  await Promise.all([send("a"), send("b")]);
  expect(steps).toEqual(["a sent", "a arrived", "b sent", "b arrived"]);
});
