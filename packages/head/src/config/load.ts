import fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { decodeText } from "@farhand/protocol";
import { errorCode, UserError } from "../lib/errors.ts";
import { expandHome, homeFolder } from "../lib/paths.ts";
import type { Secret } from "../lib/secrets.ts";
import { type Config, readConfig } from "./config.ts";
import type { Finding, Reading } from "./section.ts";
import { readYaml } from "./yaml.ts";

const MAX_BYTES = 2 ** 20;

export interface LoadedConfig {
  /** Unset when there is no file. */
  readonly file: string | undefined;
  readonly isFromWorkingFolder: boolean;
  /** Not to be used when a finding is an error. */
  readonly config: Config;
  readonly findings: readonly Finding[];
  readonly secrets: readonly Secret[];
}

export function loadConfig(given: string | undefined): LoadedConfig {
  const own = join(homeFolder(), "config.yaml");
  const named = given === undefined ? (fs.existsSync(own) ? own : undefined) : resolve(expandHome(given));
  const file = named ?? configHere();
  const text = file === undefined ? "" : decodeText(readWhole(file));
  return { file, isFromWorkingFolder: file !== named, ...parseConfigFile(file ?? own, text) };
}

export function parseConfigFile(file: string, text: string): ReturnType<typeof parseConfig> {
  return parseConfig(text, { folder: dirname(file), env: process.env });
}

/** Many projects have a `config.yaml` of their own. Farhand's is known by one of its main keys. */
function configHere(): string | undefined {
  const file = resolve("config.yaml");
  try {
    return /^["']?(peers|machines|bot|default_mode|default_cli)["']?:/m.test(decodeText(readWhole(file)))
      ? file
      : undefined;
  } catch {
    return undefined;
  }
}

export function parseConfig(
  text: string,
  context: Pick<Reading, "folder" | "env" | "onKey">,
): Pick<LoadedConfig, "config" | "findings" | "secrets"> {
  const { value: config, ...rest } = readYaml(text, context, readConfig);
  return { config, ...rest };
}

export function describeFinding(file: string | undefined, { severity, line, key, message }: Finding): string {
  return `${file}:${line}: ${severity}: ${key ? `${key}: ` : ""}${message}`;
}

function readWhole(file: string): Buffer {
  const buffer = Buffer.alloc(MAX_BYTES + 1);
  let length = 0;
  try {
    // Read up to the limit and not by its size, which a pipe or a device does not have.
    const handle = fs.openSync(file, "r");
    try {
      for (let got = -1; got !== 0 && length < buffer.length; length += got) {
        got = fs.readSync(handle, buffer, length, buffer.length - length, null);
      }
    } finally {
      fs.closeSync(handle);
    }
  } catch (cause) {
    const why = { ENOENT: "there is no such file", EISDIR: "it is a folder", EACCES: "this account may not open it" };
    const reason = Object.entries(why).find(([code]) => code === errorCode(cause))?.[1] ?? errorCode(cause);
    const next = "Check the path. `config.example.yaml` is a file to start from.";
    throw new UserError("config_unreadable", { message: `Cannot read the config ${file}: ${reason}.`, next, cause });
  }
  if (length > MAX_BYTES) {
    const next = "Check that it is the right file.";
    throw new UserError("config_too_large", { message: `${file} is over 1 MiB, the most that a config holds.`, next });
  }
  return buffer.subarray(0, length);
}
