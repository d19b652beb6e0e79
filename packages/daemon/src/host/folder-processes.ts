import { execFile } from "node:child_process";
import fs from "node:fs";
import { isInside } from "./paths.ts";
import { findInProc, HAS_PROC, type ProcessInfo, PS_OPTIONS, readEnvironment } from "./process-table.ts";
import { MARKER_VARIABLE } from "./reaper.ts";
import { forEachInSlices } from "./time-slices.ts";

const LSOF_TIMEOUT_MS = 10_000;
const MAX_ANCESTORS = 64;
/** A shared, writable mapping in `/proc/PID/maps`, such as `7f0-7f1 rw-s 00000000 fe:00 42    /data/rows.npy`. */
const WRITABLE_MAPPING = /^\S+ .w.s \S+ \S+ \S+ +(\/.*)$/gm;

/** A process of this account that is using a folder. */
export interface FolderProcess {
  readonly pid: number;
  readonly name: string;
  /** The pids of the process itself, its ancestors and its session leader. */
  readonly relatedPids: readonly number[];
  /** The files that the process has open for writing, as byte strings relative to the folder. */
  readonly writes: readonly string[];
  /** The start time, if an agent started the process in this folder and left it running, as with `nohup`. */
  readonly leftRunningSince: number | undefined;
}

/** Finds the processes that have a file in the folder open for writing, and those that an agent left running there. */
export function findFolderProcesses(folder: string): Promise<FolderProcess[]> {
  return HAS_PROC ? findWithProc(folder) : findWithLsof(folder);
}

/** Returns the paths that are inside the folder, relative to it. */
function pathsIn(folder: string, paths: readonly string[]): string[] {
  const prefix = Buffer.from(`${folder}/`).toString("latin1");
  return [...new Set(paths.filter((path) => path.startsWith(prefix)).map((path) => path.slice(prefix.length)))];
}

async function findWithProc(folder: string): Promise<FolderProcess[]> {
  const all = new Map((await findInProc()).map((each) => [each.pid, each]));
  const found: FolderProcess[] = [];
  for (const each of all.values()) {
    if (each.pid === process.pid) continue;
    try {
      const { pid, startedAt } = each;
      const relatedPids = relatedPidsOf(each, all);
      const writes = await writtenBy(pid, folder);
      const isLeftRunning =
        !relatedPids.includes(process.pid) &&
        isInside(folder, await fs.promises.readlink(`/proc/${pid}/cwd`)) &&
        (await readEnvironment(pid)).some((entry) => entry.startsWith(`${MARKER_VARIABLE}=`));
      if (writes.length === 0 && !isLeftRunning) continue;
      const name = (await fs.promises.readFile(`/proc/${pid}/comm`, "utf8")).trim();
      found.push({ pid, name, relatedPids, writes, leftRunningSince: isLeftRunning ? startedAt : undefined });
    } catch {
      // The process has exited, or this account cannot read it.
    }
  }
  return found;
}

function relatedPidsOf(member: ProcessInfo, all: ReadonlyMap<number, ProcessInfo>): number[] {
  const relatedPids = [member.pid];
  for (let each = all.get(member.parent); each && relatedPids.length < MAX_ANCESTORS; each = all.get(each.parent)) {
    relatedPids.push(each.pid);
  }
  return [...relatedPids, member.leader];
}

async function writtenBy(pid: number, folder: string): Promise<string[]> {
  const maps = await fs.promises.readFile(`/proc/${pid}/maps`, "latin1");
  const paths = [...maps.matchAll(WRITABLE_MAPPING)].map(([, path = ""]) => path);
  await forEachInSlices(await fs.promises.readdir(`/proc/${pid}/fd`), (descriptor) => {
    try {
      // The link's own permissions show whether the file was opened for writing.
      const link = `/proc/${pid}/fd/${descriptor}`;
      if (fs.lstatSync(link).mode & fs.constants.S_IWUSR) paths.push(fs.readlinkSync(link, "latin1"));
    } catch {
      // The descriptor was closed in the meantime.
    }
  });
  return pathsIn(folder, paths);
}

/** For a system without `/proc`. It finds only open files, and nothing where `lsof` is missing. */
export async function findWithLsof(folder: string): Promise<FolderProcess[]> {
  const args = ["-nPw", "-u", `${process.getuid?.()}`, "-F", "pgRcfan"];
  const env = { PATH: `${PS_OPTIONS.env.PATH}:/usr/sbin`, LC_ALL: "C" };
  const options = { ...PS_OPTIONS, env, timeout: LSOF_TIMEOUT_MS };
  // lsof exits with 1 if any process could not be read, but still lists the others.
  const output = await new Promise<string>((resolve) => execFile("lsof", args, options, (_, text) => resolve(text)));
  return output.split(/^(?=p\d+$)/m).flatMap((block): FolderProcess[] => {
    const field = (letter: string): string => new RegExp(`^${letter}(.*)$`, "m").exec(block)?.[1] ?? "";
    const pid = Number(field("p"));
    const paths = [...block.matchAll(/^a[wu]\nn(.*)$/gm)].map(([, path = ""]) => unescapeBytes(path));
    const writes = pathsIn(folder, paths);
    if (writes.length === 0 || pid === process.pid) return [];
    const relatedPids = [pid, Number(field("R")), Number(field("g"))];
    return [{ pid, name: field("c"), relatedPids, writes, leftRunningSince: undefined }];
  });
}

/** In the C locale, lsof prints a byte outside ASCII as `\xNN`. */
function unescapeBytes(text: string): string {
  return text.replace(/\\x([\da-f]{2})/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}
