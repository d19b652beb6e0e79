import type { FileChange, ToolAction } from "../driver.ts";
import { inFolder } from "../in-folder.ts";
import type { AcpProfile } from "./profile.ts";
import type { ToolCall } from "./wire.ts";

const NAMES: Readonly<Record<string, string>> = {
  execute: "Shell",
  edit: "Edit",
  delete: "Delete",
  move: "Move",
  read: "Read",
  search: "Search",
  fetch: "Fetch",
};

export function nameOf(call: ToolCall, profile: AcpProfile): string {
  return NAMES[call.kind ?? ""] ?? profile.toolName?.(call) ?? call.title ?? "a tool";
}

export function textOf({ content = [] }: ToolCall): string {
  return content.flatMap((part) => (part.type === "content" ? [part.content.text] : [])).join("\n");
}

export function commandOf({ title = "", rawInput = {} }: ToolCall, project: string): string {
  const folder = [rawInput.workdir, rawInput.cwd].find((each) => typeof each === "string");
  return inFolder(typeof rawInput.command === "string" ? rawInput.command : title, folder, project);
}

/** A call that cannot be classified is treated as a tool that may change anything. */
export function toAction(call: ToolCall, profile: AcpProfile, project: string): ToolAction {
  const { kind = "other", title = "", rawInput = {}, locations = [] } = call;
  const tool = nameOf(call, profile);
  const description = textOf(call) || undefined;
  const command = commandOf(call, project);
  if (kind === "execute" && command) return { tool, kind: "command", command, description };
  const changes = ["edit", "delete", "move"].includes(kind) ? changesOf(call) : [];
  if (changes.length > 0) return { tool, kind: "edit", changes };
  const isReading = kind === "read" || kind === "search";
  const [only, ...more] = locations;
  if (isReading && only && more.length === 0) return { tool, kind: "read", path: only.path };
  const input = Object.keys(rawInput).length > 0 ? JSON.stringify(rawInput, null, 2) : title;
  return { tool, kind: "tool", input, description, readOnly: isReading || kind === "fetch" };
}

/** Includes files that are named without a diff, such as the source of a move. */
function changesOf({ content = [], locations = [] }: ToolCall): FileChange[] {
  const diffs = content.flatMap((part) =>
    part.type === "diff" ? [{ path: part.path, before: part.oldText, after: part.newText }] : [],
  );
  const others = locations.filter(({ path }) => !diffs.some((diff) => diff.path === path));
  return [...diffs, ...others.map(({ path }) => ({ path, diff: "" }))];
}
