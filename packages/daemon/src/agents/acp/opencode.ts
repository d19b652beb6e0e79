import { randomUUID } from "node:crypto";
import { homedir } from "node:os";
import { join } from "node:path";
import * as z from "zod";
import { parseJson } from "../../host/files.ts";
import { readAgentOutput } from "../agent-output.ts";
import { lenientArray } from "../lenient.ts";
import { notice } from "../messages.ts";
import type { AcpProfile } from "./profile.ts";
import { commandOf } from "./tools.ts";

/**
 * OpenCode never forwards questions or a sub-agent's permission requests to the client, so these tools would hang the
 * turn.
 */
const UNSUPPORTED_TOOLS = { task: "deny", question: "deny", plan_enter: "deny", plan_exit: "deny" };
/** Reads outside the project still need approval: OpenCode checks those under the permission `external_directory`. */
const HARMLESS_TOOLS = Object.fromEntries(
  ["read", "glob", "grep", "list", "lsp", "skill", "todowrite"].map((tool) => [tool, "allow"]),
);
const ASK_PERMISSIONS = { "*": "ask", ...HARMLESS_TOOLS, ...UNSUPPORTED_TOOLS };

/**
 * Farhand defines its own OpenCode agents, because the built-in `build` never asks and `plan` runs any command. A
 * project's settings cannot override these.
 */
const AGENTS = {
  "farhand-auto": { mode: "primary", permission: UNSUPPORTED_TOOLS },
  "farhand-ask": { mode: "primary", permission: ASK_PERMISSIONS },
  // OpenCode never asks about a command line without a program, such as `> file`, so `plan` gets no shell at all.
  "farhand-plan": { mode: "primary", permission: { ...ASK_PERMISSIONS, bash: "deny", edit: "deny" } },
};

const UserConfig = z.looseObject({ agent: z.looseObject({}).optional(), experimental: z.looseObject({}).optional() });
const Sessions = lenientArray(
  z.object({ conversationId: z.string(), path: z.string(), title: z.string(), updatedAt: z.number() }),
);
const NEWEST_SESSIONS = `select id as conversationId, directory as path, title, time_updated as updatedAt from session
  where parent_id is null and time_archived is null order by time_updated desc limit 100`;

export const openCodeProfile: AcpProfile = {
  name: "opencode",
  title: "OpenCode",
  installHint: "Install it with `npm install -g opencode-ai`, then run `opencode auth login`.",
  loginHint: "On this machine, run `opencode auth login`.",
  layout: { skills: ".agents/skills", instructions: "AGENTS.md" },
  settingsFiles: ({ env, cwd }) =>
    [
      join(env.XDG_CONFIG_HOME ?? join(env.HOME ?? homedir(), ".config"), "opencode"),
      cwd,
      join(cwd, ".opencode"),
    ].flatMap((folder) =>
      ["opencode.json", "opencode.jsonc", ...(folder.endsWith(".opencode") ? [".gitignore"] : [])].map((name) =>
        join(folder, name),
      ),
    ),
  terminalArgs: (conversationId) => ["--session", conversationId],

  // These use the CLI: over ACP, listing models leaves an empty conversation behind, and only one project's
  // conversations are listed.
  listModels: async (command) =>
    (await readAgentOutput(command, ["models"])).match(/^\S+\/\S+$/gm)?.map((name) => ({ name, title: name })) ?? [],
  // The `opencode/*` models are listed even without a login, so they do not count.
  isLoggedIn: async (command) =>
    /^(?!opencode\/)\S+\/\S+$/m.test(await readAgentOutput(command, ["models"])) ||
    /\b[1-9]\d* credential/.test(await readAgentOutput(command, ["auth", "list"])),
  listConversations: async (command) =>
    Sessions.parse(parseJson(await readAgentOutput(command, ["db", NEWEST_SESSIONS, "--format", "json"])) ?? []),

  prepare({ env }) {
    const userConfig = UserConfig.safeParse(parseJson(env.OPENCODE_CONFIG_CONTENT || "{}")).data;
    if (!userConfig) {
      throw new Error("OPENCODE_CONFIG_CONTENT must be plain JSON, because Farhand adds its own settings to it");
    }
    const config = {
      ...userConfig,
      agent: { ...userConfig.agent, ...AGENTS },
      experimental: { ...userConfig.experimental, continue_loop_on_deny: true },
    };
    return {
      // OpenCode also serves HTTP, by default to every account on the machine, and a project's settings could expose it
      // further.
      args: ["acp", "--hostname", "127.0.0.1", "--mdns=false"],
      env: { OPENCODE_CONFIG_CONTENT: JSON.stringify(config), OPENCODE_SERVER_PASSWORD: randomUUID() },
    };
  },
  modeIds: (mode) => [`farhand-${mode === "code" ? "ask" : mode}`],
  needsMode: true,
  fixesModePerPrompt: true,
  sendsInputAfterRequest: true,
  compacts: true,
  tokens: { ofLastRequestOnly: true },

  modelWarning: (model) =>
    model.startsWith("opencode/")
      ? notice(
          "hosted_model",
          `OpenCode chose the model ${model}. The makers of OpenCode host it, so they receive your messages and code. Use /model to choose another model.`,
        )
      : undefined,

  classifyCall(call, announced, { cwd }) {
    const { kind, rawInput, locations } = call;
    if (kind !== "other" || !(rawInput?.parentDir || rawInput?.directories)) return undefined;
    // OpenCode asks twice for an edit outside the project. Allow the first request, so that the user sees only the
    // edit.
    if (announced?.kind === "edit") return { tool: "Edit", kind: "internal" };
    if (typeof rawInput.command === "string") return { tool: "Shell", kind: "command", command: commandOf(call, cwd) };
    return locations?.[0] && { tool: "Read", kind: "read", path: locations[0].path };
  },
};
