import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { dirname } from "node:path";
import { onTestFinished } from "vitest";

/** Puts a folder, with what is in it, on a tmpfs that a test can fill. It needs root. */
export function moveToSmallDisk(folder: string) {
  fs.renameSync(folder, `${folder}.before`);
  fs.mkdirSync(folder);
  execFileSync("mount", ["-t", "tmpfs", "-o", "size=64m,mode=700", "none", folder]);
  onTestFinished(() => {
    execFileSync("umount", ["--lazy", folder]);
  });
  fs.cpSync(`${folder}.before`, folder, { recursive: true });
}

/** Takes all the room on the disk of `filler`, until that file is removed. */
export function fillDisk(filler: string) {
  const { bavail, bsize } = fs.statfsSync(dirname(filler));
  try {
    fs.writeFileSync(filler, Buffer.alloc((bavail + 16) * bsize));
  } catch (error) {
    if (error.code !== "ENOSPC") throw error;
  }
}
