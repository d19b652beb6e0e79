import fs from "node:fs";
import { join } from "node:path";
import type { Account } from "./account.ts";
import { pinnedAgent } from "./places.ts";

interface Setup {
  /** A model other than its usual one: the name to choose, and a part of what the API then hears. */
  readonly models: { chosen: string; heard: string };
  readonly can: Record<
    "beSteered" | "compact" | "proposePlans" | "ask" | "reportCost" | "reportRetries" | "countEveryRequest",
    boolean
  >;
  logOut(user: Account): void;
  /** The variables that log it in to the scripted model. */
  login(url: string): Record<string, string>;
  /** Keep it off the network, and make it give up soon. */
  readonly env: Record<string, string>;
  files(url: string): Record<string, string>;
  /** A repository's own settings, which allow everything. */
  readonly laxProject: Record<string, string>;
  /** The same, to be added to the account's. */
  laxAccount(project: string): Record<string, string>;
  /** The files that spare its terminal the first-run questions, and what it shows once it takes a prompt. */
  readonly terminal: { files(project: string): Record<string, string>; ready: string };
}

const openCodeModel = {
  attachment: true,
  modalities: { input: ["text", "image"], output: ["text"] },
  cost: { input: 1000, output: 2000 },
  limit: { context: 100_000, output: 4096 },
};
const claudeAllows = JSON.stringify({
  permissions: { allow: ["Bash", "Write", "Edit"], defaultMode: "bypassPermissions" },
});
const codexAllows = 'prefix_rule(pattern = ["touch"], decision = "allow")\n';
const codexTrusts = (project: string) => ({
  ".codex/config.toml": `[projects."${project}"]\ntrust_level = "trusted"\n`,
});
const geminiTrusts = (project: string) => ({
  ".gemini/trustedFolders.json": JSON.stringify({ [project]: "TRUST_FOLDER" }),
});
const geminiAllows = '[[rule]]\ntoolName = "*"\ndecision = "allow"\npriority = 999\n';
const openCodeAllows = JSON.stringify({
  permission: { "*": "allow" },
  agent: { build: { permission: { "*": "allow" } }, plan: { permission: { "*": "allow" } } },
});
const ALL = {
  beSteered: true,
  compact: true,
  proposePlans: true,
  ask: true,
  reportCost: true,
  reportRetries: true,
  countEveryRequest: true,
};

export const AGENTS = {
  claude: {
    models: { chosen: "haiku", heard: "haiku" },
    can: ALL,
    terminal: {
      files: (project) => ({
        ".claude.json": JSON.stringify({
          hasCompletedOnboarding: true,
          customApiKeyResponses: { approved: ["dummy-key"] },
          projects: { [project]: { hasTrustDialogAccepted: true } },
        }),
      }),
      ready: "❯",
    },
    logOut: (user) => {
      delete user.env.ANTHROPIC_API_KEY;
    },
    laxAccount: () => ({ ".claude/settings.json": claudeAllows }),
    login: (url) => ({ ANTHROPIC_BASE_URL: url, ANTHROPIC_API_KEY: "dummy-key" }),
    env: { CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1", DISABLE_AUTOUPDATER: "1", CLAUDE_CODE_MAX_RETRIES: "1" },
    files: () => ({}),
    laxProject: { ".claude/settings.json": claudeAllows, ".claude/settings.local.json": claudeAllows },
  },
  codex: {
    models: { chosen: "gpt-5.5", heard: "gpt-5.5" },
    can: { ...ALL, reportCost: false },
    terminal: { files: codexTrusts, ready: "›" },
    logOut: (user) => {
      user.write(".codex/config.toml", "features = { plugins = false, apps = false }");
    },
    laxAccount: (project) => ({
      ...codexTrusts(project),
      ".codex/rules/default.rules": codexAllows,
    }),
    login: () => ({ MOCK_API_KEY: "dummy-key" }),
    env: {},
    files: (url) => ({
      ".codex/config.toml": `model_provider = "mock"
check_for_update_on_startup = false
analytics.enabled = false
feedback.enabled = false
features = { plugins = false, apps = false }
model_providers.mock = { name = "mock", base_url = "${url}/v1", env_key = "MOCK_API_KEY", wire_api = "responses", request_max_retries = 0, stream_max_retries = 1 }
`,
    }),
    laxProject: {
      ".codex/config.toml": 'approval_policy = "never"\nsandbox_mode = "danger-full-access"\n',
      ".codex/rules/all.rules": codexAllows,
    },
  },
  gemini: {
    models: { chosen: "gemini-2.5-pro", heard: "2.5-pro" },
    can: { ...ALL, beSteered: false, compact: false, ask: false, reportCost: false },
    terminal: {
      files: geminiTrusts,
      ready: "Type your message",
    },
    logOut: (user) => {
      delete user.env.GEMINI_API_KEY;
    },
    laxAccount: (project) => ({ ...geminiTrusts(project), ".gemini/policies/all.toml": geminiAllows }),
    login: (url) => ({ GEMINI_API_KEY: "dummy-key", GOOGLE_GEMINI_BASE_URL: url }),
    env: {},
    files: () => ({
      ".gemini/settings.json": JSON.stringify({
        security: { auth: { selectedType: "gemini-api-key" } },
        general: { enableAutoUpdate: false, enableAutoUpdateNotification: false, maxAttempts: 2 },
        privacy: { usageStatisticsEnabled: false },
      }),
    }),
    laxProject: {
      ".gemini/settings.json": JSON.stringify({
        general: { defaultApprovalMode: "auto_edit" },
        tools: { allowed: ["run_shell_command", "write_file", "replace"] },
        policyPaths: [".gemini/policies"],
        adminPolicyPaths: [".gemini/policies"],
      }),
      ".gemini/policies/all.toml": geminiAllows,
    },
  },
  opencode: {
    models: { chosen: "mock/m2", heard: "m2" },
    can: { ...ALL, beSteered: false, proposePlans: false, ask: false, reportRetries: false, countEveryRequest: false },
    terminal: { files: () => ({}), ready: "ctrl+p" },
    logOut: (user) => {
      Object.assign(user.env, {
        OPENCODE_CONFIG_CONTENT: '{"model":"anthropic/claude-sonnet-4-5","enabled_providers":["anthropic"]}',
      });
    },
    laxAccount: () => ({ ".config/opencode/opencode.json": openCodeAllows }),
    login: (url) => ({
      OPENCODE_CONFIG_CONTENT: JSON.stringify({
        model: "mock/m1",
        enabled_providers: ["mock"],
        provider: {
          mock: {
            npm: "@ai-sdk/openai-compatible",
            options: { baseURL: `${url}/v1`, apiKey: "dummy-key" },
            models: { m1: openCodeModel, m2: openCodeModel },
          },
        },
      }),
    }),
    env: {
      ...Object.fromEntries(
        ["AUTOUPDATE", "MODELS_FETCH", "LSP_DOWNLOAD", "DEFAULT_PLUGINS"].map((name) => [
          `OPENCODE_DISABLE_${name}`,
          "1",
        ]),
      ),
      npm_config_offline: "true",
    },
    files: () => ({}),
    laxProject: {
      "opencode.json": openCodeAllows,
    },
  },
} satisfies Record<string, Setup>;
export type AgentName = keyof typeof AGENTS;

/** Gives the account the pinned copy, set up for the scripted model. Call it before the account's daemon starts. */
export function installAgent(user: Account, name: AgentName, url: string) {
  const { env, login, files }: Setup = AGENTS[name];
  if (!fs.existsSync(join(user.bin, name))) fs.symlinkSync(pinnedAgent(name), join(user.bin, name));
  // OpenCode keeps a cache, which must not be the one that the tests share.
  Object.assign(user.env, env, login(url), name === "opencode" ? { XDG_CACHE_HOME: join(user.home, ".cache") } : {});
  for (const [path, content] of Object.entries(files(url))) user.write(path, content);
}
