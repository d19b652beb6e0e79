import type { Mode } from "@farhand/protocol";
import { MODES, TypedMode } from "@farhand/protocol";
import type { Choice } from "../app/command.ts";
import { UserError } from "../lib/errors.ts";

export const MODE_MEANINGS: Readonly<Record<Mode, string>> = {
  auto: "asks nothing",
  code: "accepts edits, asks for commands",
  plan: "changes nothing",
  ask: "asks for edits and commands",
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
