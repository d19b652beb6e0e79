import type { Mode } from "@farhand/protocol";

const LEAST_FIRST: readonly Mode[] = ["plan", "ask", "code", "auto"];

export function strictest(...modes: (Mode | undefined)[]): Mode {
  return LEAST_FIRST.find((mode) => modes.includes(mode)) ?? "plan";
}
