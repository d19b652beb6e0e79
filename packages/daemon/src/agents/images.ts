import fs from "node:fs";
import type { Prompt } from "./driver.ts";

/** Anthropic's API takes 5 MB of base64. A larger image is left for the agent to open by its path, which shrinks it. */
const MAX_IMAGE_BYTES = 3_750_000;
/**
 * The type is detected from the content: after an image with a wrong declared type, an API rejects every later turn of
 * the conversation.
 */
const SIGNATURES = {
  "image/png": /^\x89PNG/,
  "image/jpeg": /^\xff\xd8\xff/,
  "image/gif": /^GIF8/,
  "image/webp": /^RIFF.{4}WEBP/s,
};

interface Image {
  readonly path: string;
  readonly type: string;
  readonly base64: string;
}

/** The attachments that can be sent to a model as images. */
export function imagesOf({ attachments }: Prompt): Image[] {
  return attachments.filter(({ type }) => type.startsWith("image/")).flatMap(({ path }) => readImage(path) ?? []);
}

function readImage(path: string): Image | undefined {
  const size = fs.statSync(path, { throwIfNoEntry: false })?.size;
  if (size === undefined || size > MAX_IMAGE_BYTES) return undefined;
  const bytes = fs.readFileSync(path);
  const [type] =
    Object.entries(SIGNATURES).find(([, signature]) => signature.test(bytes.toString("latin1", 0, 12))) ?? [];
  return type ? { path, type, base64: bytes.toString("base64") } : undefined;
}
