import fs from "node:fs";
import { Readable } from "node:stream";
import { DaemonAddress } from "@farhand/protocol";
import type { DaemonConfig } from "../../config/config.ts";
import type { ErrorCode } from "../../lib/error-codes.ts";
import { UserError } from "../../lib/errors.ts";
import type { Link } from "../link.ts";
import { runScript, type ScriptResult } from "../script.ts";
import { type Archive, createArchive } from "./archive.ts";
import type { DaemonProgram } from "./program.ts";
import { fetchRuntime, TARGETS, toTarget } from "./runtime.ts";
import { installAndStart, startIfInstalled, startLocally, uninstallScript } from "./scripts.ts";

export interface Deployment {
  readonly machine: string;
  readonly program: DaemonProgram;
  readonly config: DaemonConfig;
  onProgress(step: string): void;
}

const REMEDIES: readonly (readonly [RegExp, string])[] = [
  [
    /no space left|quota exceeded|ENOSPC|EDQUOT/i,
    "Free about 300 MB there, or set `daemon.install_dir` to a disk with room.",
  ],
  [/belongs to another account/, "Set `daemon.install_dir` to a folder of your own."],
  [/libstdc\+\+|Error relocating/, "On Alpine, run `apk add libstdc++`."],
  [/GLIBC_|too old|Illegal instruction/i, "The daemon needs glibc 2.17 and SSE 4.2, or macOS 13."],
  [/(tar|gzip)\b.*(not found|No such file)/i, "Install `tar` and `gzip` there."],
  [
    /Permission denied|Read-only file system|not permitted/i,
    "Set `daemon.install_dir` to a folder where this account may write and run programs (not one mounted `noexec`).",
  ],
];

/** Returns the address of the machine's daemon, installing and starting it as needed. */
export async function ensureDaemon(link: Link, deployment: Deployment): Promise<DaemonAddress> {
  const { machine, program, config, onProgress } = deployment;
  const probe = await runScript(link, (link.isLocal ? startLocally : startIfInstalled)(program, config));
  const platform = probe.reports.get("missing");
  if (platform === undefined) return readAddress(probe, `start the daemon on ${machine}`, "start_failed");
  if (!config.auto_deploy) {
    throw new UserError("daemon_not_installed", {
      message: `${machine} has no daemon, and daemon.auto_deploy is off.`,
      next: "Make one with `farhand build-daemon`, and put it there as `~/.farhand/bin/farhand-daemon`.",
    });
  }
  const target = toTarget(platform);
  if (!target) {
    const message = `The daemon does not run on ${platform}, which is the system of ${machine}.`;
    throw new UserError("platform_unsupported", { message, next: `The daemon runs on ${TARGETS.join(", ")}.` });
  }
  const runtime = probe.reports.get("earlier")
    ? undefined
    : await fetchRuntime(target, () => onProgress(`Downloading the daemon for ${target}…`));
  const archive = createArchive("daemon.cjs", fs.readFileSync(program.path), runtime);
  const upload = Readable.from(reportProgress(archive, deployment), { objectMode: false });
  return readAddress(
    await runScript(link, installAndStart(program, config), upload),
    `install the daemon on ${machine}`,
  );
}

export async function removeDaemon(
  link: Link,
  { machine, program, config }: Omit<Deployment, "onProgress">,
): Promise<boolean> {
  const result = await runScript(link, uninstallScript(program, config, link.isLocal));
  if (!result.reports.has("removed")) throw explain(result, `remove the daemon from ${machine}`);
  return result.reports.get("removed") === "yes";
}

async function* reportProgress(
  { bytes, chunks }: Archive,
  { machine, onProgress }: Deployment,
): AsyncGenerator<Buffer> {
  let sent = 0;
  for await (const chunk of chunks) {
    onProgress(
      `Installing the daemon on ${machine}: ${Math.floor((10 * sent) / bytes) * 10}% of ${Math.ceil(bytes / 1e6)} MB…`,
    );
    sent += chunk.length;
    yield chunk;
  }
  onProgress(`Starting the daemon on ${machine}…`);
}

function readAddress(result: ScriptResult, attempt: string, code?: ErrorCode): DaemonAddress {
  const address = result.reports.get("address");
  if (address === undefined) throw explain(result, attempt, code);
  return DaemonAddress.parse(JSON.parse(address));
}

function explain({ reports, output }: ScriptResult, attempt: string, code: ErrorCode = "deploy_failed"): UserError {
  const lastLines = output.split("\n").slice(-3).join("\n");
  if (reports.has("begun") && !reports.has("ended")) {
    const message = `Could not ${attempt}: the connection was lost, or the machine stopped answering.`;
    return new UserError("unreachable", { message, next: "Try again." });
  }
  if (!reports.has("begun")) {
    return new UserError(code, {
      message: `Could not ${attempt}: the login did not start a shell. ${lastLines}`.trim(),
      next: "Check that `ssh HOST true` finishes. The account's start-up files may be waiting for something.",
    });
  }
  const next = REMEDIES.find(([symptom]) => symptom.test(output))?.[1] ?? "Fix that and try again.";
  return new UserError(code, { message: `Could not ${attempt}: ${lastLines}`.trim(), next });
}
