import { openAsBlob } from "node:fs";
import { FormData, fetch } from "undici";
import * as z from "zod";
import type { TranscriptionConfig } from "../config/config.ts";
import type { StoredFile } from "../db/repositories/turns.ts";
import { messageOf, UserError } from "../lib/errors.ts";
import { proxyDispatcherFor } from "../lib/proxy.ts";

const TIMEOUT_MS = 120_000;

/** Speaks OpenAI's `audio/transcriptions`, as most speech servers do. */
export async function transcribe(
  { path, name, type }: StoredFile,
  { url, api_key, model, language }: TranscriptionConfig,
): Promise<string> {
  const endpoint = url.replace(/(\/audio\/transcriptions)?\/*$/, "/audio/transcriptions");
  try {
    const body = new FormData();
    body.set("file", await openAsBlob(path, { type }), name);
    body.set("model", model);
    if (language) body.set("language", language);
    const response = await fetch(endpoint, {
      method: "POST",
      body,
      headers: api_key ? { authorization: `Bearer ${api_key.reveal()}` } : {},
      dispatcher: proxyDispatcherFor(endpoint),
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    if (!response.ok) throw new Error(`the service answered ${response.status}`);
    const text = z
      .object({ text: z.string() })
      .safeParse(await response.json())
      .data?.text.trim();
    if (!text) throw new Error("the service heard no words");
    return text;
  } catch (cause) {
    throw new UserError("transcription_failed", {
      message: `Not sent: the voice note was not transcribed: ${messageOf(cause instanceof Error ? (cause.cause ?? cause) : cause)}.`,
      next: "Type it, or try again. If it keeps failing, check `transcription` in the config.",
      cause,
    });
  }
}
