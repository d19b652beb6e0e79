import { afterAll, vi } from "vitest";

// Where test files share one process, a simulated clock or a spy must not reach the next file.
afterAll(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});
