import fs from "node:fs";
import type { Readable } from "node:stream";
import { decodeText, LIMITS } from "@farhand/protocol";
import { lookup } from "mime-types";
import picomatch from "picomatch";
import type { ChatAdapter, IncomingFile } from "../chat/adapter.ts";
import type { Config } from "../config/config.ts";
import { type FilePool, tooLarge } from "../db/file-pool.ts";
import type { StoredFile } from "../db/repositories/turns.ts";
import { messageOf, UserError } from "../lib/errors.ts";
import { transcribe } from "./transcribe.ts";

export interface Received {
  /** Pastes and transcripts, which join the prompt. */
  readonly texts: string[];
  readonly transcripts: string[];
  readonly files: StoredFile[];
}

/** Fetches a message's attachments from the platform. All are checked before any is fetched. */
export async function receiveFiles(
  attached: readonly IncomingFile[],
  adapter: ChatAdapter,
  pool: FilePool,
  config: Config,
): Promise<Received> {
  const typed = attached.map((file) => ({
    ...file,
    type: file.type?.split(";")[0] || lookup(file.name) || "application/octet-stream",
  }));
  for (const file of typed) check(file, adapter, pool, config);
  if (typed.reduce((sum, { size = 0 }) => sum + size, 0) > pool.maxBytes) {
    throw tooLarge("the total size of these files", pool.maxBytes);
  }

  const received: Received = { texts: [], transcripts: [], files: [] };
  for (const { ref, name, type, role } of typed) {
    const fetch = async (): Promise<string> =>
      pool.add(name, await open(adapter, ref), Math.min(pool.maxBytes, LIMITS.fileBytes));
    const path = await fetch().catch((cause: unknown) => {
      if (cause instanceof UserError) throw cause;
      throw new UserError("download_failed", {
        message: `Not sent: could not fetch ${name}: ${messageOf(cause)}`,
        next: "Send it again.",
        cause,
      });
    });
    if (role === "voice" && config.transcription) {
      const transcript = await transcribe({ path, name, type }, config.transcription).finally(() => fs.rmSync(path));
      received.texts.push(transcript);
      received.transcripts.push(transcript);
    } else if (role === "paste" && fs.statSync(path).size < LIMITS.promptBytes / 2) {
      received.texts.push(decodeText(fs.readFileSync(path)));
      fs.rmSync(path);
    } else received.files.push({ path, name, type });
  }
  return received;
}

function open(adapter: ChatAdapter, ref: string): Promise<Readable> {
  return adapter.download?.(ref) ?? Promise.reject(new Error("this platform has no files"));
}

function check(
  file: IncomingFile & { type: string },
  adapter: ChatAdapter,
  pool: FilePool,
  { file_pool, transcription }: Config,
): void {
  const { name, type, size = 0, role } = file;
  if (role === "voice" && !transcription) {
    const next = "Type your message, or ask an admin to set `transcription` in the config.";
    throw new UserError("no_transcription", {
      message: "Not sent: Farhand is not set up to transcribe voice notes.",
      next,
    });
  }
  if (
    !role &&
    file_pool.allowed_types.length > 0 &&
    !picomatch.isMatch(type, [...file_pool.allowed_types], { nocase: true, bash: true })
  ) {
    const next = `\`file_pool.allowed_types\` takes ${file_pool.allowed_types.join(", ")}.`;
    throw new UserError("file_type_refused", { message: `Not sent: ${name} is of the type ${type}.`, next });
  }
  if (size > adapter.limits.downloadBytes) {
    throw tooLarge(name, adapter.limits.downloadBytes, "this chat app for bots");
  }
  if (size > pool.maxBytes) throw tooLarge(name, pool.maxBytes);
}
