import { execFile, execFileSync } from "node:child_process";
import fs from "node:fs";
import { promisify } from "node:util";
import * as z from "zod";

/** A pid can be reused, but a pid together with its start time identifies one process. */
export const ProcessIdentity = z.object({ pid: z.number(), started: z.string() });
export type ProcessIdentity = z.infer<typeof ProcessIdentity>;

export interface ProcessInfo {
  readonly pid: number;
  readonly startedAt: number;
  readonly parent: number;
  /** The pid of the process's session leader. */
  readonly leader: number;
  /** The process ignores SIGHUP, as under `nohup`, or handles it, as `torchrun` does even under `nohup`. */
  readonly expectsHangUp: boolean;
  /** The target of the process's standard output. */
  readonly output: string;
}

export const HAS_PROC = process.platform === "linux";
const TICKS_PER_SECOND = 100;
export const PS_OPTIONS = {
  encoding: "utf8",
  env: { PATH: "/bin:/usr/bin", LC_ALL: "C" },
  maxBuffer: 2 ** 26,
} as const;

/** Returns undefined if the process has exited. */
export function identify(pid: number): ProcessIdentity | undefined {
  try {
    if (!HAS_PROC) return { pid, started: execFileSync("ps", ["-o", "lstart=", "-p", `${pid}`], PS_OPTIONS).trim() };
    const stat = readStat(pid);
    return stat.state === "Z" ? undefined : { pid, started: `${bootId()}/${stat.startTicks}` };
  } catch {
    return undefined;
  }
}

export function isRunning(identity: ProcessIdentity): boolean {
  return identify(identity.pid)?.started === identity.started;
}

/** Changes at every boot. */
export function bootId(): string {
  if (HAS_PROC) return fs.readFileSync("/proc/sys/kernel/random/boot_id", "utf8").trim();
  return identify(1)?.started ?? "unknown";
}

/** The processes whose environment holds `entry`, written as `NAME=value`. */
export function findByEnvironment(entry: string): Promise<ProcessInfo[]> {
  return HAS_PROC ? findInProc(entry) : findWithPs(entry);
}

function readStat(
  pid: number,
): { state: string | undefined; startTicks: number } & Pick<ProcessInfo, "parent" | "leader" | "expectsHangUp"> {
  const text = fs.readFileSync(`/proc/${pid}/stat`, "utf8");
  // The command's name is in parentheses, and may itself contain spaces and parentheses.
  const fields = text.slice(text.lastIndexOf(")") + 2).split(" ");
  // SIGHUP is the lowest bit of the masks of ignored and of caught signals.
  const expectsHangUp = fields.slice(30, 32).some((mask) => Number(mask) % 2 === 1);
  const parent = Number(fields[1]);
  const leader = Number(fields[3]);
  const startTicks = Number(fields[19]);
  return { state: fields[0], parent, leader, startTicks, expectsHangUp };
}

/** The processes of this account that `/proc` shows, or only those whose environment holds `entry`. */
export async function findInProc(entry?: string): Promise<ProcessInfo[]> {
  // Not `os.uptime`, which Bun rounds to whole seconds.
  const bootedAt = Date.now() - Number.parseFloat(fs.readFileSync("/proc/uptime", "utf8")) * 1000;
  const found: ProcessInfo[] = [];
  for (const pid of (await fs.promises.readdir("/proc")).map(Number).filter(Number.isInteger)) {
    try {
      if (fs.statSync(`/proc/${pid}`).uid !== process.getuid?.()) continue;
      if (entry !== undefined && !(await readEnvironment(pid)).includes(entry)) continue;
      const { startTicks, ...stat } = readStat(pid);
      const output = await fs.promises.readlink(`/proc/${pid}/fd/1`).catch(() => "/dev/null");
      found.push({ ...stat, pid, output, startedAt: bootedAt + (startTicks * 1000) / TICKS_PER_SECOND });
    } catch {
      // The process has exited, or this account cannot read it.
    }
  }
  return found;
}

export async function readEnvironment(pid: number): Promise<string[]> {
  return (await fs.promises.readFile(`/proc/${pid}/environ`, "latin1")).split("\0");
}

/**
 * `ps` reports neither sessions nor standard output, so the process group is used as the session and the output is
 * unknown.
 */
async function findWithPs(entry: string): Promise<ProcessInfo[]> {
  const { stdout } = await promisify(execFile)("ps", ["-xEww", "-o", "pid=,ppid=,pgid=,lstart=,command="], PS_OPTIONS);
  return stdout
    .split("\n")
    .map((line) => line.trim().split(/\s+/))
    .filter((words) => words.includes(entry))
    .map(([pid, parent, leader, ...rest]) => ({
      pid: Number(pid),
      parent: Number(parent),
      leader: Number(leader),
      expectsHangUp: false,
      output: "unknown",
      startedAt: Date.parse(rest.slice(0, 5).join(" ")),
    }));
}
