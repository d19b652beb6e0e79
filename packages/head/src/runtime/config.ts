import type { Config } from "../config/config.ts";
import { configJsonSchema } from "../config/json-schema.ts";
import { type LoadedConfig, type ParsedConfig, parseConfigWith, readConfigFile } from "../config/load.ts";
import type { ReadOptions } from "../config/mapping.ts";
import { FEATURES } from "../features/all.ts";

// The whole config: the core's keys and those of every feature.

const EXTENSIONS = FEATURES.flatMap(({ config }) => config ?? []);

/** Reads the given file, or else looks for one in the usual places. */
export function loadConfig(given: string | undefined): LoadedConfig {
  const { text, folder, ...source } = readConfigFile(given);
  return { ...source, ...parseConfig(text, { folder, env: process.env }) };
}

export function parseConfig(text: string, options: ReadOptions): ParsedConfig<Config> {
  return parseConfigWith(EXTENSIONS, text, options);
}

export function configSchema(): object {
  return configJsonSchema(EXTENSIONS);
}
