import { stringify } from "yaml";
import type { AgentsConfig } from "../config/agents.ts";
import type { Config } from "../config/config.ts";
import { homeFolder } from "../lib/paths.ts";
import { createRedactor } from "../lib/secrets.ts";
import { loadConfig } from "../runtime/config.ts";
import { requireValidConfig } from "./head-options.ts";

/** Prints a config's settings, with defaults filled in and secrets masked. */
export function checkConfig(given: string | undefined, json: boolean): number {
  const loaded = loadConfig(given);
  const { file, findings, secrets } = loaded;
  const redact = createRedactor(secrets);
  const config: unknown = JSON.parse(JSON.stringify(asWritten(loaded.config)), (_key, value: unknown) =>
    typeof value === "string" ? redact(value) : value,
  );
  const ok = findings.every(({ severity }) => severity !== "error");
  if (json) {
    console.log(JSON.stringify({ ok, file: file ?? null, findings, config: ok ? config : null }, null, 2));
    return ok ? 0 : 1;
  }
  requireValidConfig(loaded);
  const heading = file
    ? `${file} is valid. Its settings:`
    : `There is no config.yaml here or in ${homeFolder()}. The defaults:`;
  const peers =
    Object.keys(loaded.config.peers).length > 0
      ? ""
      : "# With no peers, the machines are local and each Host in ~/.ssh/config.\n";
  console.log(`# ${heading}\n${peers}${stringify(withoutEmptyValues(config)).trimEnd()}`);
  return 0;
}

/** Converts the settings that the head keeps in another shape back to the file's keys. */
function asWritten(config: Config): object {
  const agentsOf = ({ linger_ms, named }: AgentsConfig): object => ({
    linger: linger_ms === undefined ? undefined : `${linger_ms / 1000}s`,
    ...named,
  });
  const peers = Object.entries(config.peers).map(([name, peer]) => [name, { ...peer, agents: agentsOf(peer.agents) }]);
  return { ...config, peers: Object.fromEntries(peers), agents: agentsOf(config.agents) };
}

function withoutEmptyValues(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.length > 0 ? value : undefined;
  const entries = Object.entries(value).flatMap(([key, inner]) => {
    const kept = withoutEmptyValues(inner);
    return kept === undefined ? [] : [[key, kept]];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
