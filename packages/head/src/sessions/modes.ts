import type { Mode } from "@farhand/protocol";
import { MODES, TypedMode } from "@farhand/protocol";
import type { Choice } from "../app/command.ts";
import { UserError } from "../lib/errors.ts";

export const MODE_MEANINGS: Readonly<Record<Mode, string>> = {
  auto: "runs everything without asking",
  code: "edits files freely, asks before it runs a command",
  plan: "only reads and plans",
  ask: "asks before it edits a file or runs a command",
};

export function modeName(mode: Mode): string {
  return mode === "auto" ? "auto (bypass)" : mode;
}

export function readMode(typed: string): Mode {
  const mode = TypedMode.safeParse(typed).data;
  if (mode) return mode;
  throw new UserError("bad_arguments", {
    message: `There is no mode named ${typed}.`,
    next: "Use auto, code, plan or ask.",
  });
}

export function modeChoices(current?: Mode): Choice[] {
  return MODES.map((value) => ({
    value,
    label: `${value === current ? "✓ " : ""}${modeName(value)}: ${MODE_MEANINGS[value]}`,
  }));
}
