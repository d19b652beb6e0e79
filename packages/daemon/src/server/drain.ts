import type { IncomingMessage } from "node:http";
import { finished } from "node:stream/promises";

/**
 * Reads the rest of a rejected body. Otherwise a client that is still writing gets a broken pipe instead of the error.
 */
export async function drain(request: IncomingMessage): Promise<void> {
  if (!request.readableEnded) await finished(request.resume()).catch(() => {});
}
