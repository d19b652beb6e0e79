import type { Readable } from "node:stream";
import { request } from "undici";
import { proxyDispatcherFor } from "./proxy.ts";

export async function openUrl(url: string, headers: Record<string, string> = {}): Promise<Readable> {
  const { statusCode, body } = await request(url, {
    headers,
    dispatcher: proxyDispatcherFor(url),
    bodyTimeout: 60_000,
  });
  if (statusCode === 200) return body;
  await body.dump();
  // The message leaves out the URL, which may hold a token.
  throw new Error(`the download was answered with ${statusCode}`);
}
