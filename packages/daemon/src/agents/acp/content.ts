import { basename } from "node:path";
import type { Mode } from "@farhand/protocol";
import type { Prompt, TurnSink } from "../driver.ts";
import { imagesOf } from "../images.ts";
import { notice, TurnFailure } from "../messages.ts";
import type { AcpProfile } from "./profile.ts";
import type { Capabilities } from "./wire.ts";

/** Gemini also takes `$` for the slash. */
export const SLASH_COMMAND = /^\s*[/$](\S*)/;
const COMPACT_COMMANDS = ["compact", "compress"];

interface ContentOptions {
  readonly profile: AcpProfile;
  readonly capabilities: Capabilities;
  readonly mode: Mode;
  /** The slash commands that it has listed. */
  readonly commands: readonly string[];
}

/** The content blocks of a prompt. `sink` hears of any change that had to be made to it. */
export function toContent(
  prompt: Prompt,
  sink: TurnSink,
  { profile, capabilities, mode, commands }: ContentOptions,
): object[] {
  if (prompt.compacts) {
    const command = profile.compacts ? "compact" : COMPACT_COMMANDS.find((name) => commands.includes(name));
    if (command) return [{ type: "text", text: `/${command}` }];
    const message = `${profile.title} cannot be asked to compact.`;
    throw new TurnFailure({
      type: "error",
      reason: "cannot_compact",
      message,
      next: "/new begins a fresh conversation.",
    });
  }
  // An agent's own commands write files and run shells unasked, and OpenCode drops a prompt that only looks like one.
  const name = SLASH_COMMAND.exec(prompt.text)?.[1];
  const isCommand = name !== undefined && commands.includes(name);
  const text =
    name === undefined || (isCommand && mode === "auto") ? prompt.text : `(A message, not a command:) ${prompt.text}`;
  if (isCommand && mode !== "auto") {
    const why = `${profile.title}'s own commands can get round the mode, so they run only in auto.`;
    sink.emit(notice("command_not_run", `${why} /${name} was sent as plain words.`));
  }
  const images = capabilities.promptCapabilities?.image ? imagesOf(prompt) : [];
  const linked = profile.needsLinks
    ? prompt.attachments.filter(({ path }) => !images.some((image) => image.path === path))
    : [];
  return [
    { type: "text", text },
    ...images.map(({ type, base64 }) => ({ type: "image", mimeType: type, data: base64 })),
    // Gemini takes the rest of the address as the path, and would not undo an escape.
    ...linked.map(({ path }) => ({ type: "resource_link", uri: `file://${path}`, name: basename(path) })),
  ];
}

/** Puts before a prompt those that were cancelled for it. */
export function withCancelledPrompts(prompt: Prompt, cancelled: readonly Prompt[]): Prompt {
  if (cancelled.length === 0) return prompt;
  const earlier = cancelled.map(({ text }) => text.replace(/^/gm, "> ")).join("\n\n");
  return {
    ...prompt,
    text: `You were interrupted in the following, so check how much of it is done:\n${earlier}\n\nNow:\n${prompt.text}`,
    attachments: [...cancelled, prompt].flatMap(({ attachments }) => attachments),
  };
}
