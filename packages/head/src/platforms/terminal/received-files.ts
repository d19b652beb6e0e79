import fs from "node:fs/promises";
import { basename, join } from "node:path";
import type { OutgoingFile } from "../../chat/adapter.ts";

export const RECEIVED_FILE_DAYS = 30;
const RETENTION_MS = RECEIVED_FILE_DAYS * 24 * 60 * 60 * 1000;
/** A file counts as edited if it was modified more than this long after its folder was created. */
const SAVE_WINDOW_MS = 60_000;
/** The name of a folder that Farhand made: a key of 22 base64url characters. */
const GENERATED_FOLDER_NAME = /^[\w-]{22}$/;

/** Saves a file that was sent to a terminal, in a folder of its own, and returns its path. */
export async function saveReceivedFile(home: string, key: string, file: OutgoingFile): Promise<string> {
  const folder = join(home, "received", key);
  const path = join(folder, basename(file.name));
  await fs.mkdir(folder, { recursive: true, mode: 0o700 });
  await ("path" in file ? fs.copyFile(file.path, path) : fs.writeFile(path, file.text));
  return path;
}

/** Removes old files. It keeps a file that the user has edited, and a folder to which the user has added anything. */
export async function pruneReceivedFiles(home: string): Promise<void> {
  const received = join(home, "received");
  for (const entry of await fs.readdir(received, { withFileTypes: true }).catch(() => [])) {
    const folder = join(received, entry.name);
    if (entry.isDirectory() && (await isOldAndUntouched(folder))) await fs.rm(folder, { recursive: true });
  }
}

async function isOldAndUntouched(folder: string): Promise<boolean> {
  const [name, ...others] = await fs.readdir(folder);
  if (name === undefined || others.length > 0 || !GENERATED_FOLDER_NAME.test(basename(folder))) return false;
  const savedAt = (await fs.stat(folder)).mtimeMs;
  const file = await fs.lstat(join(folder, name));
  return file.isFile() && Date.now() - savedAt > RETENTION_MS && file.mtimeMs - savedAt < SAVE_WINDOW_MS;
}
