import type { Outgoing } from "../../chat/adapter.ts";
import { type Dialect, PLAIN, printBlocks } from "../../chat/markdown/print.ts";
import { showHidden } from "../../chat/reply.ts";
import type { TerminalMessage } from "./wire.ts";

const CODES = { strong: [1, 22], dim: [2, 22], emphasis: [3, 23], delete: [9, 29], code: [36, 39] } as const;

/** Styles each line separately, so that any line can be shown without the others. */
export function paint(style: keyof typeof CODES, text: string): string {
  const [on, off] = CODES[style];
  return text.replace(/^.+$/gm, `\x1b[${on}m$&\x1b[${off}m`);
}

/** An agent's text must not be able to send control sequences to the terminal. */
const escapeControls = (text: string): string => showHidden(text.replaceAll("\r\n", "\n"));

const MONOCHROME: Dialect = {
  ...PLAIN,
  text: escapeControls,
  link: (url, inner) => PLAIN.link(escapeControls(url), inner, inner),
  code: escapeControls,
  codeBlock: escapeControls,
};

const COLOUR: Dialect = {
  ...MONOCHROME,
  style: paint,
  code: (value) => paint("code", escapeControls(value)),
  codeBlock: (value) => paint("code", escapeControls(value)),
};

export function toTerminalMessage(ref: string, message: Outgoing, colour: boolean): TerminalMessage {
  return {
    ref,
    blocks: message.body
      .map((block) => printBlocks([block], colour ? COLOUR : MONOCHROME))
      .filter((block) => block !== ""),
    status: message.status && escapeControls(message.status),
    buttons: message.buttons.flat().map((button) => ({ ...button, label: escapeControls(button.label) })),
    live: message.live === true,
    isError: message.isError === true,
    asks: message.asks === true,
  };
}
