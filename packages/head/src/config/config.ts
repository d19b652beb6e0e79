import fs from "node:fs";
import { BUILT_IN_AGENTS, type Mode } from "@farhand/protocol";
import type { Secret } from "../lib/secrets.ts";
import { type Bots, readBots } from "./bots.ts";
import { type AgentsConfig, type Peers, readAgents, readPeers } from "./peers.ts";
import type { Section } from "./section.ts";
import * as values from "./values.ts";

const MIB = 2 ** 20;

export interface DaemonConfig {
  /** Both paths are on the machine. */
  readonly install_dir?: string;
  readonly log_file?: string;
  readonly auto_deploy: boolean;
}

export interface TranscriptionConfig {
  readonly url: string;
  readonly api_key?: Secret;
  readonly model: string;
  readonly language?: string;
}

export interface WebConfig {
  /** Unset, it is served once it has been asked for. */
  readonly enabled?: boolean;
  readonly host: string;
  readonly port?: number;
  /** Where a proxy serves it. */
  readonly url?: string;
}

interface Role {
  readonly agent?: string;
  readonly model?: string;
}

/** What a config file means, with defaults filled in. Its names are the file's own keys. */
export interface Config {
  readonly peers: Peers;
  readonly bot: Bots & { readonly webui: WebConfig };
  readonly default_mode: Mode;
  readonly default_cli?: string;
  readonly tool_batch_size: number;
  readonly timezone?: string;
  readonly jobs: { readonly max_wake_ups: number };
  readonly agents: AgentsConfig;
  readonly roles: Readonly<Record<string, Role>>;
  readonly workflows: { readonly max_running: number; readonly max_cost?: number };
  readonly daemon: DaemonConfig;
  readonly skills: { readonly shared_dir?: string; readonly sync_on_start: boolean };
  readonly file_pool: {
    readonly max_size: number;
    readonly pool_dir?: string;
    readonly remote_dir?: string;
    readonly allowed_types: readonly string[];
  };
  readonly file_forward: {
    readonly enabled: boolean;
    readonly download_dir?: string;
    readonly default_max_size: number;
    readonly default_auto: boolean;
    readonly rules: readonly { readonly pattern: string; readonly max_size?: number; readonly auto?: boolean }[];
  };
  readonly transcription?: TranscriptionConfig;
  readonly database?: Secret;
  /** Unset, conversations are kept until their session is destroyed. */
  readonly retention_days?: number;
}

export function readConfig(file: Section): Config {
  const bot = file.section("bot");
  const webui = bot.has("webui") ? bot.section("webui") : file.section("webui");
  const daemon = file.section("daemon");
  daemon.value("port", values.port);
  daemon.value("bind", values.word);
  const skills = file.section("skills");
  const sharedDir = skills.localPath("shared_dir");
  if (sharedDir && !fs.existsSync(sharedDir)) {
    skills.report("warning", "shared_dir", "there is no such folder, so no skills are copied");
  }
  const pool = file.section("file_pool");
  const forward = file.section("file_forward");
  const workflows = file.section("workflows");
  const peers = readPeers(file.section(["peers", "machines"]));
  // A shared store, or `~/.ssh/config`, may have machines that the file does not.
  const mayBeMachine = (name: string): boolean =>
    file.has("database") || Object.keys(peers).length === 0 || Object.hasOwn(peers, name);
  const config: Config = {
    peers,
    bot: {
      ...readBots(bot, mayBeMachine),
      webui: {
        enabled: webui.value("enabled", values.flag),
        host: webui.value(["host", "bind"], values.word) ?? "127.0.0.1",
        port: webui.value("port", values.port),
        url: webui.value("url", values.url.refine(isOrigin, "expected an address with no path")),
      },
    },
    default_mode: file.value("default_mode", values.mode) ?? "code",
    default_cli: file.value("default_cli", values.word)?.toLowerCase(),
    tool_batch_size: file.value("tool_batch_size", values.positive) ?? 15,
    timezone: file.value("timezone", values.timezone),
    jobs: { max_wake_ups: file.section("jobs").value("max_wake_ups", values.positive) ?? 10 },
    agents: readAgents(file.section("agents")),
    roles: readRoles(file.section("roles")),
    workflows: {
      max_running: workflows.value("max_running", values.positive) ?? 2,
      max_cost: workflows.value("max_cost", values.money),
    },
    daemon: {
      install_dir: daemon.value("install_dir", values.path),
      log_file: daemon.value("log_file", values.path),
      auto_deploy: daemon.value("auto_deploy", values.flag) ?? true,
    },
    skills: {
      shared_dir: sharedDir,
      sync_on_start: skills.value("sync_on_start", values.flag) ?? true,
    },
    file_pool: {
      max_size: pool.value("max_size", values.bytes) ?? 1024 * MIB,
      pool_dir: pool.localPath("pool_dir"),
      remote_dir: pool.value("remote_dir", values.path),
      allowed_types: pool.list("allowed_types", values.word),
    },
    file_forward: {
      enabled: forward.value("enabled", values.flag) ?? false,
      download_dir: forward.localPath("download_dir"),
      default_max_size: forward.value("default_max_size", values.bytes) ?? 5 * MIB,
      default_auto: forward.value("default_auto", values.flag) ?? false,
      rules: forward.sections("rules").map((rule) => {
        if (!rule.has("pattern")) rule.report("error", undefined, "a rule needs a pattern");
        return {
          pattern: rule.value("pattern", values.text) ?? "",
          max_size: rule.value("max_size", values.bytes),
          auto: rule.value("auto", values.flag),
        };
      }),
    },
    transcription: readTranscription(file.section("transcription")),
    database: file.secret("database", values.postgresUrl),
    retention_days: file.value("retention_days", values.positive),
  };
  checkDefaultAgent(file, config);
  const local = Object.entries(config.peers).find(([, peer]) => peer.transport === "local")?.[0];
  if (config.database && local !== undefined) {
    file.report(
      "warning",
      "database",
      `with heads on several hosts, ${local} would be a different machine for each; name it by SSH instead`,
    );
  }
  return config;
}

function isOrigin(url: string): boolean {
  return !URL.canParse(url) || new URL(url).pathname === "/";
}

function readRoles(roles: Section): Config["roles"] {
  const named = roles.record((name) => {
    const role = roles.section(name);
    return { agent: role.value("agent", values.word)?.toLowerCase(), model: role.value("model", values.word) };
  });
  return Object.fromEntries(Object.entries(named).map(([name, role]) => [name.toLowerCase(), role]));
}

function readTranscription(section: Section): TranscriptionConfig | undefined {
  const urlKeys = ["url", "base_url"] as const;
  if (!section.isEmpty && !section.has(urlKeys)) section.report("error", undefined, "needs url");
  const url = section.value(urlKeys, values.url);
  const rest = {
    api_key: section.secret("api_key", values.token),
    model: section.value("model", values.word) ?? "whisper-1",
    language: section.value("language", values.word),
  };
  return url === undefined ? undefined : { url, ...rest };
}

function checkDefaultAgent(file: Section, { default_cli, agents, peers }: Config): void {
  const declared = [agents, ...Object.values(peers).map((peer) => peer.agents)].flatMap(({ named }) =>
    Object.keys(named),
  );
  const known = [...new Set([...BUILT_IN_AGENTS, ...declared])];
  if (default_cli !== undefined && !known.some((name) => name.toLowerCase() === default_cli)) {
    file.report("error", "default_cli", `expected one of ${known.join(", ")}`);
  }
}
