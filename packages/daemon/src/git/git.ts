import { spawn } from "node:child_process";
import fs from "node:fs";
import { LIMITS, RpcError } from "@farhand/protocol";
import { errorCode } from "../host/files.ts";
import type { Environment } from "../host/login-environment.ts";
import { signal } from "../host/reaper.ts";

/**
 * File names are arbitrary bytes, so git's input and output are held as byte strings: Latin-1, one character per byte.
 */
export const toBytes = (text: string): string => Buffer.from(text).toString("latin1");
export const toText = (bytes: string): string => Buffer.from(bytes, "latin1").toString();

const NOT_ASCII = /[\x80-\xff]/;

/**
 * Joins a folder and a byte path for `fs`. A buffer is used only for non-ASCII names, since it takes far more memory
 * than a string.
 */
export function onDisk(folder: string, name: string): string | Buffer {
  return NOT_ASCII.test(name) ? Buffer.from(`${toBytes(folder)}/${name}`, "latin1") : `${folder}/${name}`;
}

export function lstatOf(file: string | Buffer): fs.Stats | undefined {
  try {
    return fs.lstatSync(file);
  } catch {
    return undefined;
  }
}

/** Formats object names for git's stdin, one per line. */
export const asLines = (names: readonly string[]): string => names.map((name) => `${name}\n`).join("");

/** For `GIT_ALTERNATE_OBJECT_DIRECTORIES`, where a bare colon would end the path. */
export const quotePath = (path: string): string => `"${path.replace(/["\\]/g, "\\$&")}"`;

/** These variables would point git at a different repository than the folder's. */
const REPOSITORY_VARIABLES = /^GIT_(DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|COMMON_DIR|NAMESPACE|PREFIX|DIFF_OPTS)$/;
const MAX_OUTPUT_BYTES = 2 ** 28;

interface Options {
  /** Entries for stdin, each terminated by a zero byte. */
  readonly input?: readonly string[];
  /** Raw text for stdin, used instead of `input`. */
  readonly stdin?: string;
  /** Receives each entry of `-z` output as it arrives. The output is then not kept. */
  readonly onEntry?: (entry: string) => void;
  /** A file descriptor that receives the output directly, so that it does not pass through the daemon. */
  readonly stdout?: number;
  /** Git is killed once it has printed more than this. */
  readonly maxBytes?: number;
}

interface GitResult {
  readonly ok: boolean;
  readonly output: string;
  readonly stderr: string;
}

/** Runs git in one folder. */
export class Git {
  private constructor(
    readonly cwd: string,
    private readonly env: Environment,
    private readonly settings: readonly string[] = [],
  ) {}

  static in(cwd: string, env: Environment): Git {
    const own = Object.entries(env).filter(([name]) => !REPOSITORY_VARIABLES.test(name));
    // With optional locks off, a read-only command does not rewrite the user's index.
    return new Git(cwd, {
      ...Object.fromEntries(own),
      GIT_OPTIONAL_LOCKS: "0",
      GIT_TERMINAL_PROMPT: "0",
      LANGUAGE: "en",
    });
  }

  at(cwd: string): Git {
    return new Git(cwd, this.env, this.settings);
  }

  with(variables: Environment): Git {
    return new Git(this.cwd, { ...this.env, ...variables }, this.settings);
  }

  /** Each setting is `NAME=VALUE`, and overrides the user's config. */
  withSettings(settings: readonly string[]): Git {
    return new Git(this.cwd, this.env, this.settings.concat(settings));
  }

  /** Returns git's output as a byte string, and throws if git fails. */
  async run(args: readonly string[], options?: Options): Promise<string> {
    const { ok, output, stderr } = await this.attempt(args, options);
    if (ok) return output;
    throw new RpcError("git_failed", `git failed: ${stderr || "it took too long"}`, "Fix that and try again.");
  }

  async line(...args: string[]): Promise<string> {
    return toText(await this.run(args)).replace(/\n$/, "");
  }

  /** Like `line`, but returns undefined if git fails. */
  async tryLine(...args: string[]): Promise<string | undefined> {
    const { ok, output } = await this.attempt(args);
    return ok ? toText(output).replace(/\n$/, "") : undefined;
  }

  /** Returns the entries of `-z` output. */
  async list(...args: string[]): Promise<string[]> {
    const entries: string[] = [];
    await this.run(args, { onEntry: (entry) => entries.push(entry) });
    return entries;
  }

  /** Writes git's output to `file`, and returns `file`. */
  async save(file: string, args: readonly string[]): Promise<string> {
    const stdout = fs.openSync(file, "w", 0o600);
    await this.run(args, { stdout }).finally(() => fs.closeSync(stdout));
    return file;
  }

  attempt(args: readonly string[], { input = [], stdin, onEntry, stdout, maxBytes }: Options = {}): Promise<GitResult> {
    return new Promise((resolve, reject) => {
      const overrides = this.settings.flatMap((setting) => ["-c", setting]);
      const child = spawn("git", overrides.concat(args), {
        cwd: this.cwd,
        env: this.env,
        detached: true,
        stdio: ["pipe", stdout ?? "pipe", "pipe"],
      });
      const kill = (): void => {
        if (child.pid) signal(-child.pid, "SIGKILL");
      };
      const timer = setTimeout(kill, LIMITS.gitMs);
      let output = "";
      let stderr = "";
      let outputBytes = 0;
      child.stdout?.on("data", (chunk: Buffer) => {
        output += chunk.toString("latin1");
        outputBytes += chunk.length;
        if (outputBytes > (maxBytes ?? MAX_OUTPUT_BYTES)) kill();
        if (!onEntry) return;
        const entries = output.split("\0");
        output = entries.pop() ?? "";
        for (const entry of entries) onEntry(entry);
      });
      child.stderr?.setEncoding("utf8").on("data", (text: string) => {
        stderr = (stderr + text).slice(-1000);
      });
      child.stdin?.on("error", () => {}).end(stdin ?? (input.length > 0 ? `${input.join("\0")}\0` : ""), "latin1");
      child.once("error", (error) => {
        clearTimeout(timer);
        const missing = new RpcError(
          "not_in_git",
          "git is not installed on this machine.",
          "Install git and try again.",
        );
        reject(errorCode(error) === "ENOENT" ? missing : error);
      });
      child.once("close", (code) => {
        clearTimeout(timer);
        const ok = code === 0 || (maxBytes !== undefined && output.length > maxBytes);
        resolve({ ok, output, stderr: stderr.replace(/^(fatal|error): /gm, "").trim() });
      });
    });
  }
}
