import { relative, resolve } from "node:path";
import { isInside } from "../../host/paths.ts";
import type { AgentLaunch, ToolAction } from "../driver.ts";
import { claudeFolder } from "./conversations.ts";

/** A path in Claude's config folder, such as `plans/a.md` or `projects/PROJECT/memory/a.md`. */
const PLAN_OR_MEMORY_FILE = /^(?:plans|projects\/([^/]+)\/memory)\/[^/]+\.md$/;

type Input = Readonly<Record<string, unknown>>;

/**
 * Tools that affect only the agent's own state. The calls that a sub-agent or skill then makes are checked one by one.
 */
const INTERNAL_TOOLS = new Set([
  "Agent",
  "Task",
  "ListAgents",
  "ReportFindings",
  "Skill",
  "ToolSearch",
  "TodoWrite",
  "TaskCreate",
  "TaskGet",
  "TaskList",
  "TaskUpdate",
  "TaskOutput",
  "TaskStop",
  "EnterPlanMode",
]);
const SUMMARY_FIELDS = ["command", "file_path", "notebook_path", "pattern", "url", "query", "description", "skill"];

function field(input: Input, ...names: string[]): string | undefined {
  return names.map((name) => input[name]).find((value) => typeof value === "string");
}

export function subjectOf(input: Input): string {
  return field(input, ...SUMMARY_FIELDS) ?? "";
}

export function toAction(tool: string, input: Input, launch: Pick<AgentLaunch, "cwd" | "env">): ToolAction {
  const command = field(input, "command");
  const path = field(input, "file_path", "notebook_path", "path");
  // An isolated sub-agent gets a branch and a worktree in the project.
  if (INTERNAL_TOOLS.has(tool) && input.isolation === undefined) return { tool, kind: "internal" };
  if (tool === "Bash" && command !== undefined) {
    return { tool, kind: "command", command, description: field(input, "description") };
  }
  const isEdit = ["Write", "Edit", "NotebookEdit"].includes(tool);
  const isRead = ["Read", "Glob", "Grep"].includes(tool);
  if ((isEdit || isRead) && path !== undefined && isPlanOrMemoryFile(path, launch)) return { tool, kind: "internal" };
  if (isRead) return { tool, kind: "read", path: path ?? launch.cwd };
  if (isEdit && path !== undefined) {
    const after = field(input, "content", "new_string", "new_source") ?? "";
    return { tool, kind: "edit", changes: [{ path, before: field(input, "old_string"), after }] };
  }
  const readOnly = tool === "WebFetch" || tool === "WebSearch";
  return { tool, kind: "tool", input: JSON.stringify(input, null, 2), readOnly };
}

/** Claude keeps its plans and its memory as Markdown files in its config folder. */
function isPlanOrMemoryFile(path: string, { cwd, env }: Pick<AgentLaunch, "cwd" | "env">): boolean {
  const folder = claudeFolder(env);
  const file = resolve(cwd, path);
  const [isNote, project] = PLAN_OR_MEMORY_FILE.exec(relative(folder, file)) ?? [];
  // The memory folder is named after the repository's path. The working folder is inside that, or beside it for a
  // worktree.
  const isOwnProject = project === undefined || `${cwd.replace(/[^a-z\d]/gi, "-")}-`.startsWith(`${project}-`);
  return isInside(folder, file) && isNote !== undefined && isOwnProject;
}
