import fs from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { errorCode, readJson, writeFileAtomic } from "./files.ts";
import { identify, isRunning, ProcessIdentity } from "./process-table.ts";

// Ensures one daemon per state folder without file locks, which NFS may not support or never release. Each daemon takes
// the next number by creating `daemon.N.json` with link(2). That fails if the name exists, so only one of two
// concurrent starts wins.

const InstanceRecord = z.object({
  format: z.literal(1),
  process: ProcessIdentity,
  executable: z.string().optional(),
  socket: z.string().optional(),
});
export type InstanceRecord = z.infer<typeof InstanceRecord>;

export interface InstanceLock {
  publishSocket(socket: string): void;
  /** False once the state folder has been removed, or another daemon has taken it. */
  isHeld(): boolean;
}

const recordPath = (folder: string, number: number): string => join(folder, `daemon.${number}.json`);

function numbersIn(folder: string): number[] {
  const names = fs.existsSync(folder) ? fs.readdirSync(folder) : [];
  return names.flatMap((name) => /^daemon\.(\d+)\.json$/.exec(name)?.[1] ?? []).map(Number);
}

const newestNumber = (folder: string): number => Math.max(0, ...numbersIn(folder));

function runningRecord(folder: string, number: number): InstanceRecord | undefined {
  const record = readJson(recordPath(folder, number), InstanceRecord);
  return record && isRunning(record.process) ? record : undefined;
}

/** Does not check that the process is running, so it also works for another host's folder. */
export function newestRecord(folder: string): InstanceRecord | undefined {
  return readJson(recordPath(folder, newestNumber(folder)), InstanceRecord);
}

export function runningInstance(folder: string): InstanceRecord | undefined {
  return runningRecord(folder, newestNumber(folder));
}

/** Makes this process the folder's daemon, or returns the record of the daemon that is already running. */
export function claimInstance(folder: string): { claim: InstanceLock } | { running: InstanceRecord } {
  const self = identify(process.pid);
  if (!self) throw new Error("This system does not let a process read its own start time (is /proc mounted?).");
  const record: InstanceRecord = { format: 1, process: self, executable: process.execPath };
  for (;;) {
    const previous = newestNumber(folder);
    const running = runningRecord(folder, previous);
    if (running) return { running };
    const number = previous + 1;
    const path = recordPath(folder, number);
    // A slow process can take a number that was used and cleaned up in the meantime. The second check catches that.
    if (!createOnce(path, JSON.stringify(record)) || newestNumber(folder) !== number) continue;
    for (const old of numbersIn(folder)) if (old < number) fs.rmSync(recordPath(folder, old), { force: true });
    return {
      claim: {
        publishSocket: (socket) => writeFileAtomic(path, JSON.stringify({ ...record, socket })),
        isHeld: () => newestNumber(folder) === number && readJson(path, InstanceRecord)?.process.pid === self.pid,
      },
    };
  }
}

function createOnce(path: string, content: string): boolean {
  const tempFile = `${path}.${process.pid}.claim`;
  writeFileAtomic(tempFile, content);
  try {
    fs.linkSync(tempFile, path);
    return true;
  } catch (error) {
    if (errorCode(error) === "EEXIST") return false;
    throw error;
  } finally {
    fs.rmSync(tempFile, { force: true });
  }
}
