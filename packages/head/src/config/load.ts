import fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { decodeText } from "@farhand/protocol";
import { errorCode, UserError } from "../lib/errors.ts";
import { expandHome, homeFolder } from "../lib/paths.ts";
import type { Secret } from "../lib/secrets.ts";
import { type Config, type ConfigExtension, CoreConfig } from "./config.ts";
import type { Finding, ReadOptions } from "./mapping.ts";
import { parseMapping } from "./read.ts";
import { readYaml } from "./yaml.ts";

const MAX_BYTES = 2 ** 20;
/** Many projects have a `config.yaml` of their own. Farhand's has a line that begins like `peers:` or `"bot":`. */
const MAIN_KEY = /^["']?(peers|machines|bot|default_mode|default_cli)["']?:/m;
const READ_FAILURES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "this account may not open it",
};

export interface ParsedConfig<Keys> {
  /** Do not use it if any finding is an error. */
  readonly config: Keys;
  readonly findings: readonly Finding[];
  readonly secrets: readonly Secret[];
}

interface ConfigSource {
  /** It is unset when there is no file. */
  readonly file: string | undefined;
  readonly isFromWorkingFolder: boolean;
}

export interface LoadedConfig extends ConfigSource, ParsedConfig<Config> {}

/** Reads the given file, or else the one in the home folder or in the working folder. With none, the text is empty. */
export function readConfigFile(given: string | undefined): ConfigSource & { text: string; folder: string } {
  const inHome = join(homeFolder(), "config.yaml");
  let chosen = fs.existsSync(inHome) ? inHome : undefined;
  if (given !== undefined) chosen = resolve(expandHome(given));
  const file = chosen ?? configInWorkingFolder();
  const text = file === undefined ? "" : decodeText(readWhole(file));
  return { file, isFromWorkingFolder: file !== chosen, text, folder: dirname(file ?? inHome) };
}

/** `extensions` must be those of all the features, since their keys are all in the type `Config`. */
export function parseConfigWith(
  extensions: readonly ConfigExtension[],
  text: string,
  options: ReadOptions,
): ParsedConfig<Config> {
  const { value: config, ...rest } = readYaml(text, options, (root): Config => {
    const core = parseMapping(CoreConfig, root);
    return Object.assign(core, ...extensions.map((extension) => parseMapping(extension, root)));
  });
  return { config, ...rest };
}

/** Parses only the core's keys. Other top-level keys may belong to features, so they are not reported as unknown. */
export function parseCoreConfig(file: string, text: string): ParsedConfig<CoreConfig> {
  const { value: config, ...rest } = readYaml(text, { folder: dirname(file), env: process.env }, (root) => {
    const core = parseMapping(CoreConfig, root);
    root.skip();
    return core;
  });
  return { config, ...rest };
}

function configInWorkingFolder(): string | undefined {
  const file = resolve("config.yaml");
  try {
    return MAIN_KEY.test(decodeText(readWhole(file))) ? file : undefined;
  } catch {
    return undefined;
  }
}

export function describeFinding(file: string | undefined, { severity, line, key, message }: Finding): string {
  return `${file}:${line}: ${severity}: ${key ? `${key}: ` : ""}${message}`;
}

function readWhole(file: string): Buffer {
  const buffer = Buffer.alloc(MAX_BYTES + 1);
  let length = 0;
  try {
    // A pipe or a device has no size, so the file is read until it ends or passes the limit.
    const handle = fs.openSync(file, "r");
    try {
      for (let got = -1; got !== 0 && length < buffer.length; length += got) {
        got = fs.readSync(handle, buffer, length, buffer.length - length, null);
      }
    } finally {
      fs.closeSync(handle);
    }
  } catch (cause) {
    const code = String(errorCode(cause));
    const reason = READ_FAILURES[code] ?? code;
    const next = "Check the path. To write a new config, start from `config.example.yaml`.";
    throw new UserError("config_unreadable", { message: `Cannot read the config ${file}: ${reason}.`, next, cause });
  }
  if (length > MAX_BYTES) {
    const next = "Check that it is the right file.";
    throw new UserError("config_too_large", { message: `${file} is over 1 MiB, the limit for a config.`, next });
  }
  return buffer.subarray(0, length);
}
