import fs from "node:fs";
import { BUILT_IN_AGENTS } from "@farhand/protocol";
import * as z from "zod";
import { Agents } from "./agents.ts";
import { annotate, withAlias, withCheck } from "./annotations.ts";
import { type Bots, PLATFORM_SCHEMAS } from "./bots.ts";
import type { Mapping } from "./mapping.ts";
import { Peers } from "./peers.ts";
import * as values from "./values.ts";

const Daemon = z
  .object({
    /** Both paths are on the machine. */
    install_dir: values.path.optional(),
    log_file: values.path.optional(),
    auto_deploy: values.flag.default(true),
    // These two have no effect. They are accepted so that a file that has them still loads.
    port: values.port.optional(),
    bind: values.word.optional(),
  })
  .transform(({ port: _port, bind: _bind, ...used }) => used);
export type DaemonConfig = z.output<typeof Daemon>;

const Web = z.object({
  /** If it is unset, the dashboard is served once someone has asked for a link. */
  enabled: values.flag.optional(),
  host: withAlias(values.word.default("127.0.0.1"), "bind"),
  port: values.port.optional(),
  /** Where a proxy serves the dashboard. */
  url: values.url.refine(isOrigin, "expected an address with no path").optional(),
});
export type WebConfig = z.output<typeof Web>;

const Transcription = withCheck(
  z
    .object({
      url: withAlias(values.url.optional(), "base_url"),
      api_key: values.secret(values.token).optional(),
      model: values.word.default("whisper-1"),
      language: values.word.optional(),
    })
    .transform(({ url, ...rest }) => (url === undefined ? undefined : { url, ...rest })),
  (_config, mapping) => {
    if (!mapping.isEmpty && !mapping.has("url")) mapping.report("error", undefined, "needs url");
  },
);
export type TranscriptionConfig = NonNullable<z.output<typeof Transcription>>;

const Skills = withCheck(
  z.object({ shared_dir: values.localPath.optional(), sync_on_start: values.flag.default(true) }),
  ({ shared_dir }, mapping) => {
    if (shared_dir && !fs.existsSync(shared_dir)) {
      mapping.report("warning", "shared_dir", "there is no such folder, so no skills are copied");
    }
  },
);

const CoreKeys = z
  .object({
    /** The dashboard's keys may stand here or under `bot`. */
    webui: Web,
    peers: withAlias(Peers, "machines"),
    bot: z.object({ ...PLATFORM_SCHEMAS, webui: Web.optional() }),
    default_mode: values.mode.default("code"),
    default_cli: values.word.toLowerCase().optional(),
    tool_batch_size: values.positive.default(15),
    jobs: z.object({ max_wake_ups: values.positive.default(10) }),
    agents: Agents,
    daemon: Daemon,
    skills: Skills,
    file_pool: z.object({
      max_size: values.bytes.default(2 ** 30),
      pool_dir: values.localPath.optional(),
      remote_dir: values.path.optional(),
      allowed_types: z.array(values.word),
    }),
    transcription: Transcription,
    database: values.secret(values.postgresUrl).optional(),
    /** If it is unset, conversations are kept until their session is destroyed. */
    retention_days: values.positive.optional(),
  })
  .transform(({ webui, ...rest }) => {
    const bot: Bots & { readonly webui: WebConfig } = { ...rest.bot, webui: rest.bot.webui ?? webui };
    return { ...rest, bot };
  });

export type CoreConfig = Readonly<z.output<typeof CoreKeys>>;

export const CoreConfig = withCheck(annotate(CoreKeys, { before: ignoreSecondWebSection }), (config, file) => {
  checkDefaultAgent(config, file);
  checkRepositoryMachines(config, file);
  checkLocalMachineWithDatabase(config, file);
});

/**
 * What a config file means, with defaults filled in. Its names are the file's own keys. A feature adds its keys by
 * declaration merging, and their schema as `Feature.config`.
 */
export interface Config extends CoreConfig {}

/** The schema of the top-level keys that a feature adds. It must accept a file that has none of them. */
export type ConfigExtension = z.ZodType<object>;

function isOrigin(url: string): boolean {
  return !URL.canParse(url) || new URL(url).pathname === "/";
}

function ignoreSecondWebSection(file: Mapping): void {
  if (!file.child("bot").has("webui") || !file.has("webui")) return;
  file.report("warning", "webui", "ignored, because bot.webui is set too");
  file.ignore("webui");
}

function checkDefaultAgent({ default_cli, agents, peers }: CoreConfig, file: Mapping): void {
  const sections = [agents, ...Object.values(peers).map((peer) => peer.agents)];
  const known = [...new Set([...BUILT_IN_AGENTS, ...sections.flatMap(({ named }) => Object.keys(named))])];
  if (default_cli !== undefined && !known.some((name) => name.toLowerCase() === default_cli)) {
    file.report("error", "default_cli", `expected one of ${known.join(", ")}`);
  }
}

function checkRepositoryMachines({ bot, peers }: CoreConfig, file: Mapping): void {
  // A shared store, or `~/.ssh/config`, may have machines that the file does not.
  if (!bot.github || file.has("database") || Object.keys(peers).length === 0) return;
  const repositories = file.child("bot").child("github").child("repositories");
  for (const name of repositories.names()) {
    const machine = bot.github.repositories[name.toLowerCase()]?.machine;
    if (machine && !Object.hasOwn(peers, machine)) {
      repositories.child(name).report("warning", "machine", `there is no machine named ${machine}`);
    }
  }
}

function checkLocalMachineWithDatabase({ database, peers }: CoreConfig, file: Mapping): void {
  const local = Object.keys(peers).find((name) => peers[name]?.transport === "local");
  if (database && local !== undefined) {
    const message = `with heads on several hosts, ${local} would be a different machine for each; reach it by SSH instead`;
    file.report("warning", "database", message);
  }
}
