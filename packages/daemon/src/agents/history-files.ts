import fs from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { parseJson } from "../host/files.ts";

/** Enough to reach the first user message. A whole history file can be gigabytes. */
const PREFIX_BYTES = 512 * 1024;
const MAX_FILES = 200;

interface HistoryFile {
  /** The project's folder in the agent's store. */
  readonly folder: string;
  readonly updatedAt: number;
  readonly firstRows: readonly unknown[];
}

/** Yields the newest files that match `STORE/PROJECT/WITHIN/NAME.jsonl`, newest first. */
export async function* newestHistories(store: string, within = "."): AsyncGenerator<HistoryFile> {
  const namesIn = (folder: string): Promise<string[]> => fs.promises.readdir(folder).catch(() => []);
  const files = [];
  for (const folder of (await namesIn(store)).map((name) => join(store, name))) {
    for (const name of (await namesIn(join(folder, within))).filter((each) => each.endsWith(".jsonl"))) {
      const path = join(folder, within, name);
      const stat = await fs.promises.stat(path).catch(() => undefined);
      if (stat?.isFile()) files.push({ folder, path, updatedAt: Math.floor(stat.mtimeMs) });
    }
  }
  for (const { path, ...file } of files.sort((a, b) => b.updatedAt - a.updatedAt).slice(0, MAX_FILES)) {
    const opening = await text(fs.createReadStream(path, { end: PREFIX_BYTES })).catch(() => "");
    yield { ...file, firstRows: opening.split("\n").map(parseJson) };
  }
}

/** Skips text that starts with a tag, which is how agents store their own notes among the user's messages. */
export function firstUserMessage(texts: readonly string[]): string | undefined {
  return texts.find((each) => /^\s*[^\s<]/.test(each));
}
