import { expect, it, onTestFinished, vi } from "vitest";
import { ReconnectPolicy } from "./reconnect-policy.ts";

/** The waits after a good link is lost and the tries then fail in these ways. */
function waitsAfter(codes: string[]) {
  vi.useFakeTimers();
  onTestFinished(() => {
    vi.useRealTimers();
  });
  const retrying = new ReconnectPolicy();
  retrying.waitAfter("unreachable", performance.now() - 60_000);
  return codes.map((code) => {
    const wait = retrying.waitAfter(code, undefined);
    vi.advanceTimersByTime(wait);
    return wait;
  });
}

it("tries a lost link often for half a minute, and then at most every 30 s", () => {
  const waits = waitsAfter(Array(70).fill("unreachable"));
  expect(Math.max(...waits.slice(0, 40))).toBeLessThanOrEqual(750);
  expect(Math.min(...waits.slice(-5))).toBeGreaterThan(22_000);
  expect(Math.max(...waits)).toBeLessThanOrEqual(30_000);
});

it("waits a minute after a refused login, but retries a failed daemon start quickly", () => {
  const waits = waitsAfter([...Array(12).fill("start_failed"), "ssh_login_refused"]);
  expect(Math.max(...waits.slice(0, -1))).toBeLessThanOrEqual(30_000);
  expect(waits.at(-1)).toSatisfy((wait: number) => wait >= 45_000 && wait <= 60_000);
});
