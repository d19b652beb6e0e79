import fs from "node:fs";
import { homedir } from "node:os";
import { join, relative, resolve } from "node:path";
import * as z from "zod";
import { writeFileAtomic } from "../../host/files.ts";
import type { Environment } from "../../host/login-environment.ts";
import type { AgentCommand, FoundConversation } from "../driver.ts";
import { firstUserMessage, newestHistories } from "../history-files.ts";
import { inFolder } from "../in-folder.ts";
import { lenientArray } from "../lenient.ts";
import { type AgentIdentity, retrying } from "../messages.ts";
import type { AcpProfile } from "./profile.ts";
import { textOf } from "./tools.ts";
import type { ToolCall } from "./wire.ts";

/** A path in Gemini's own folder, such as `tmp/PROJECT/plans/plan.md`. */
const PLAN_FILE = /^tmp\/[^/]+\/([^/]+\/)?plans\/[^/]+\.md$/;

/** For example `[Retry 1/3] Service unavailable. Retrying in 5s...`. */
const RETRY_STATUS = /^\[Retry (\d+)\/(\d+)\] (.*)\. Retrying in \d+s\.\.\.$/s;

const GEMINI: AgentIdentity = {
  name: "gemini",
  title: "Gemini CLI",
  installHint: "Install it with `npm install -g @google/gemini-cli`, then run `gemini` once to log in.",
  loginHint: "On this machine, run `gemini` and choose how to log in. Do this once even if you use an API key.",
};

/**
 * An admin policy, which overrides the allow rules of the user and the project. `argsPattern` stops Gemini from
 * approving by itself the commands that it considers safe. Gemini never asks about an MCP server that is set to
 * `trust`, so MCP tools are denied in `plan`.
 */
const MCP_TOOLS = 'toolName = "*"\nmcpName = "*"';
const ASK = 'argsPattern = "."\ndecision = "ask_user"\npriority = 900\nmodes = ["default", "autoEdit", "plan"]';
const POLICY = `[[rule]]
toolName = ["run_shell_command", "write_file", "replace", "web_fetch", "google_web_search", "save_memory"]
${ASK}
[[rule]]
${MCP_TOOLS}
${ASK}
[[rule]]
${MCP_TOOLS}
decision = "deny"
priority = 901
modes = ["plan"]
`;
/**
 * Gemini's description of a shell command, such as `[in src] (List files)`. Nothing else reports the command's folder.
 */
const SHELL_NOTE = /^\[(?:in (.+?)|current working directory .+?)\](?: \((.*)\))?$/s;
const INTERNAL_TOOLS = new Set(["activate_skill", "enter_plan_mode", "write_todos"]);

const Header = z.object({ sessionId: z.string(), kind: z.literal("main").default("main") });
const UserRows = lenientArray(
  z.object({ type: z.literal("user"), content: lenientArray(z.object({ text: z.string() })) }),
);

const geminiFolder = (env: Environment): string => join(env.GEMINI_CLI_HOME ?? env.HOME ?? homedir(), ".gemini");
const toolName = ({ toolCallId }: ToolCall): string | undefined => /^(\w+?)__/.exec(toolCallId)?.[1];

/** The policy file is written to `stateFolder`, the daemon's state folder. */
export function geminiProfile(stateFolder: string): AcpProfile {
  return {
    ...GEMINI,
    layout: { skills: ".agents/skills", instructions: "GEMINI.md" },
    settingsFiles: ({ env, cwd }) => [
      ...["settings.json", "trustedFolders.json"].map((name) => join(geminiFolder(env), name)),
      join(cwd, ".gemini", "settings.json"),
    ],
    terminalArgs: (conversationId) => ["--resume", conversationId],
    listConversations,
    prepare() {
      const policy = join(stateFolder, "gemini-policy.toml");
      if (policy.includes(",")) {
        throw new Error(
          `Gemini CLI cannot read ${policy} because the path contains a comma. Set FARHAND_HOME to a path without one.`,
        );
      }
      writeFileAtomic(policy, POLICY);
      return {
        // Gemini refuses most modes in an untrusted folder.
        args: ["--acp", "--skip-trust", "--admin-policy", policy],
        // Without these, Gemini relaunches itself as a child process, and opens a browser for a login and waits
        // silently.
        env: { GEMINI_CLI_NO_RELAUNCH: "true", NO_BROWSER: "true" },
      };
    },
    loginPrompt: /Please visit the following URL to authorize/,
    maxTokensMeansContextFull: true,
    hidesEmptyAnswers: true,
    // Gemini's sub-agents run only in `yolo`.
    modeIds(mode) {
      if (mode === "auto") return ["yolo", "default"];
      return mode === "plan" ? ["plan", "default"] : ["default"];
    },
    needsMode: true,
    needsLinks: true,
    forgetsCancelled: true,
    tokens: { inputIncludesCache: true },
    parseStatusText(text) {
      if (/^\[MODE_UPDATE\] \w+$/.test(text)) return [];
      const [, attempt, of, cause = ""] = RETRY_STATUS.exec(text) ?? [];
      return attempt
        ? [retrying(GEMINI, `${attempt} of ${of}`, /"message":"([^"]+)"/.exec(cause)?.[1] ?? cause)]
        : undefined;
    },
    toolName,
    classifyCall(call, _announced, command) {
      const tool = toolName(call) ?? "";
      const plan = /^Requesting plan approval for: (.+)$/.exec(call.title ?? "")?.[1];
      if (tool === "exit_plan_mode") {
        return { kind: "plan", plan: plan && isPlanFile(plan, command) ? readFileOr(plan, "") : "" };
      }
      const writesPlan =
        call.kind === "edit" && call.locations?.length === 1 && isPlanFile(call.locations[0]?.path ?? "", command);
      if (INTERNAL_TOOLS.has(tool) || writesPlan) return { tool, kind: "internal" };
      const [isNoted, folder, description] = SHELL_NOTE.exec(textOf(call)) ?? [];
      if (call.kind === "execute" && call.title && isNoted) {
        return { tool: "Shell", kind: "command", command: inFolder(call.title, folder, command.cwd), description };
      }
      if (tool.startsWith("mcp_")) {
        return {
          tool,
          kind: "tool",
          input: call.rawInput ? JSON.stringify(call.rawInput, null, 2) : (call.title ?? ""),
          readOnly: false,
        };
      }
      const linked = /^Allow access to absolute path: (.+)$/s.exec(call.title ?? "")?.[1];
      return linked && call.kind === "read" ? { tool: "Read", kind: "read", path: linked } : undefined;
    },
  };
}

function isPlanFile(path: string, { cwd, env }: AgentCommand): boolean {
  return PLAN_FILE.test(relative(geminiFolder(env), resolve(cwd, path)));
}

function readFileOr(path: string, fallback: string): string {
  try {
    return fs.readFileSync(path, "utf8");
  } catch {
    return fallback;
  }
}

async function listConversations({ env }: AgentCommand): Promise<FoundConversation[]> {
  const found: FoundConversation[] = [];
  for await (const { folder, firstRows, updatedAt } of newestHistories(join(geminiFolder(env), "tmp"), "chats")) {
    const conversationId = Header.safeParse(firstRows[0]).data?.sessionId;
    const title = firstUserMessage(UserRows.parse(firstRows).flatMap(({ content }) => content.map(({ text }) => text)));
    const path = readFileOr(join(folder, ".project_root"), "").trim();
    if (conversationId && title && path) found.push({ conversationId, path, title, updatedAt });
  }
  return found;
}
