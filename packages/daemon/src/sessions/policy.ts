import fs from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import type { AgentRequest, Mode } from "@farhand/protocol";
import { clip } from "../agents/clip.ts";
import type { ToolAction } from "../agents/driver.ts";
import { expandHome, isInside } from "../host/paths.ts";
import { describeChange } from "./describe-change.ts";
import { isReadOnlyCommand, onlyReadsFiles, possiblePaths } from "./read-only-command.ts";
import type { Grant } from "./session-state.ts";

export interface PolicyContext {
  readonly mode: Mode;
  /** The project's path, with symbolic links resolved. */
  readonly path: string;
  readonly grants: readonly Grant[];
  readonly attached: readonly string[];
}

export type PolicyDecision =
  | { readonly outcome: "allow" }
  | { readonly outcome: "deny"; readonly reason: string }
  | { readonly outcome: "ask"; readonly request: AgentRequest; readonly grant: Grant };

const ALLOW: PolicyDecision = { outcome: "allow" };
const PLAN_DENIAL: PolicyDecision = {
  outcome: "deny",
  reason: "The session is in plan mode: only reading is allowed (ls, cat, grep, find, git log). Propose a plan.",
};

/** Edits under these names always need approval: they make git, an editor or an agent run code later without asking. */
const PROTECTED_NAMES = new Set([
  ".git",
  ".husky",
  ".envrc",
  ".vscode",
  ".claude",
  ".claude.json",
  ".mcp.json",
  ".codex",
  ".gemini",
  ".opencode",
  "opencode.json",
  "opencode.jsonc",
  ".agents",
  ".farhand",
  ".ssh",
  ".profile",
  ".bash_profile",
  ".bashrc",
  ".zprofile",
  ".zshenv",
  ".zshrc",
  ".gitconfig",
]);
/**
 * Read-only calls of Farhand's command, such as `"$FARHAND" logs train`. `send` itself refuses files outside the
 * project.
 */
const HARMLESS_CALL = /^(?:"\$FARHAND"|\$FARHAND) (?:jobs|gpus|--help|(?:logs|send)(?: [\w./-]+)+)$/;
const MAX_LINK_DEPTH = 40;

/** Decides whether an action is allowed, denied or needs approval. This defines the four modes for every agent. */
export function evaluatePolicy(action: ToolAction, context: PolicyContext): PolicyDecision {
  const { mode } = context;
  if (mode === "auto" || action.kind === "internal") return ALLOW;
  const askUnlessGranted = (subject: string, grant: Grant): PolicyDecision => {
    if (context.grants.some(({ key }) => key === grant.key)) return ALLOW;
    const diff = action.kind === "edit" ? diffOf(action.changes, context.path) : undefined;
    const { kind, tool, description } = action;
    const request = {
      kind: "approval",
      action: kind,
      tool,
      subject,
      description,
      diff,
      grant: grant.label,
    } as const;
    return { outcome: "ask", request, grant };
  };

  switch (action.kind) {
    case "command": {
      const { command } = action;
      if (HARMLESS_CALL.test(command.trim())) return ALLOW;
      if (mode === "plan" && !isReadOnlyCommand(command)) return PLAN_DENIAL;
      const isReading = mode === "plan" || (action.hasNoReadTool && onlyReadsFiles(command));
      const isForeign = (word: string): boolean => leadsOutside(context.path, word) && !context.attached.includes(word);
      if (isReading && !possiblePaths(command).some(isForeign)) return ALLOW;
      return askUnlessGranted(command, { key: `command:${command}`, label: `run ${clip(command, 200)}` });
    }
    case "read": {
      const file = realTarget(context.path, action.path);
      if (isInside(context.path, file) || context.attached.includes(file)) return ALLOW;
      return askUnlessGranted(file, { key: `read:${dirname(file)}`, label: `read files in ${dirname(file)}` });
    }
    case "edit": {
      if (mode === "plan") return PLAN_DENIAL;
      const files = action.changes.map(({ path }) => realTarget(context.path, path));
      const subject = files.join("\n");
      if (!files.every((file) => isOrdinaryProjectFile(context.path, file))) {
        return askUnlessGranted(subject, { key: `edit:${subject}`, label: `edit ${files.join(", ")}` });
      }
      return mode === "code" ? ALLOW : askUnlessGranted(subject, { key: "edit", label: "edit files in the project" });
    }
    case "tool":
      if (mode === "plan" && !action.readOnly) return PLAN_DENIAL;
      return askUnlessGranted(action.input, { key: `tool:${action.tool}`, label: `use ${action.tool}` });
  }
}

/** A word such as `/api/` is probably a search pattern, so it counts as a path only if the file exists. */
function leadsOutside(project: string, word: string): boolean {
  const file = realTarget(project, word);
  return /^~[^/]/.test(word) || (!isInside(project, file) && (/[*?]/.test(word) || fs.existsSync(file)));
}

/** The current content of a file outside the project is never shown in a chat without approval. */
function diffOf(changes: Extract<ToolAction, { kind: "edit" }>["changes"], project: string): string {
  const diffs = changes.map((change) => {
    const file = realTarget(project, change.path);
    return describeChange(change, isInside(project, file) ? file : undefined);
  });
  return diffs.filter(Boolean).join("\n…\n");
}

function isOrdinaryProjectFile(project: string, file: string): boolean {
  const parts = relative(project, file).toLowerCase().split(sep);
  return isInside(project, file) && !parts.some((part) => PROTECTED_NAMES.has(part));
}

/** Resolves where a write to `path` would go, even if the file or a link's target does not exist yet. */
function realTarget(folder: string, path: string, depth = 0): string {
  const expanded = expandHome(path);
  // Not `resolve`, which would cancel `link/..` before the link is followed.
  const full = isAbsolute(expanded) ? expanded : `${folder}${sep}${expanded}`;
  try {
    return fs.realpathSync.native(full);
  } catch {
    if (dirname(full) === full) return full;
  }
  const parent = realTarget(folder, dirname(full), depth);
  const target = join(parent, basename(full));
  try {
    return depth < MAX_LINK_DEPTH ? realTarget(folder, resolve(parent, fs.readlinkSync(target)), depth + 1) : target;
  } catch {
    return target;
  }
}
