import { basename } from "node:path";
import type { ContentBlock } from "@agentclientprotocol/sdk";
import type { Mode } from "@farhand/protocol";
import type { Prompt, TurnSink } from "../driver.ts";
import { imagesOf } from "../images.ts";
import { notice, TurnFailure } from "../messages.ts";
import type { AcpProfile } from "./profile.ts";
import type { Capabilities } from "./wire.ts";

/** Matches `/name` at the start of a prompt. Gemini also accepts `$name`. */
export const SLASH_COMMAND = /^\s*[/$](\S*)/;
const COMPACT_COMMANDS = ["compact", "compress"];

interface ContentOptions {
  readonly profile: AcpProfile;
  readonly capabilities: Capabilities;
  readonly mode: Mode;
  /** The slash commands that the agent has advertised. */
  readonly commands: readonly string[];
}

/** Converts a prompt to ACP content blocks. If the prompt had to be changed, a notice goes to `sink`. */
export function toContent(
  prompt: Prompt,
  sink: TurnSink,
  { profile, capabilities, mode, commands }: ContentOptions,
): ContentBlock[] {
  if (prompt.compacts) {
    const command = profile.compacts ? "compact" : COMPACT_COMMANDS.find((name) => commands.includes(name));
    if (command) return [{ type: "text", text: `/${command}` }];
    const message = `${profile.title} cannot compact a conversation.`;
    throw new TurnFailure({
      type: "error",
      reason: "cannot_compact",
      message,
      next: "Use /new to start a new conversation.",
    });
  }
  // An agent's slash commands write files and run shells without approval, and OpenCode drops any prompt that looks
  // like an unknown command. The prefix makes both ordinary text.
  const name = SLASH_COMMAND.exec(prompt.text)?.[1];
  const isCommand = name !== undefined && commands.includes(name);
  const text =
    name === undefined || (isCommand && mode === "auto") ? prompt.text : `(A message, not a command:) ${prompt.text}`;
  if (isCommand && mode !== "auto") {
    const why = `${profile.title}'s own commands can skip approvals, so they run only in auto mode.`;
    sink.emit(notice("command_not_run", `/${name} was sent as ordinary text. ${why}`));
  }
  const images = capabilities.promptCapabilities?.image ? imagesOf(prompt) : [];
  const linked = profile.needsLinks
    ? prompt.attachments.filter(({ path }) => !images.some((image) => image.path === path))
    : [];
  return [
    { type: "text", text },
    ...images.map(({ type, base64 }): ContentBlock => ({ type: "image", mimeType: type, data: base64 })),
    // The path is not percent-encoded, because Gemini uses everything after `file://` as it is.
    ...linked.map(({ path }): ContentBlock => ({ type: "resource_link", uri: `file://${path}`, name: basename(path) })),
  ];
}

/** Prepends the prompts that were cancelled to make way for this one, since the agent may have forgotten them. */
export function withCancelledPrompts(prompt: Prompt, cancelled: readonly Prompt[]): Prompt {
  if (cancelled.length === 0) return prompt;
  const earlier = cancelled.map(({ text }) => text.replace(/^/gm, "> ")).join("\n\n");
  return {
    ...prompt,
    text: `You were interrupted while working on the following. Check how much of it is done:\n${earlier}\n\nNow:\n${prompt.text}`,
    attachments: [...cancelled, prompt].flatMap(({ attachments }) => attachments),
  };
}
