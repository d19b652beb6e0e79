import { once } from "node:events";
import fs from "node:fs/promises";
import { connect, createServer, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { errorCode } from "../../lib/errors.ts";
import { FromHead, type HeadStatus, readLines, type ToHead, writeLine } from "./wire.ts";

// Nothing here may use `rm`, or `fs`'s synchronous calls. After one of them has looked at a socket, Node's next
// `import` stops resolving symbolic links, and under pnpm it then fails to find a package's dependencies.

/** macOS allows a socket path of 104 bytes and Linux one of 108. A longer path is silently truncated. */
const MAX_PATH_BYTES = 103;

const STATUS_TIMEOUT_MS = 10_000;

const socketIn = (folder: string): string => join(folder, "head.sock");

/** Only the holder of the home's lock may call this. Returns a function that stops listening. */
export async function listenInHome(home: string, onConnection: (socket: Socket) => void): Promise<() => Promise<void>> {
  const path = socketIn(home);
  await unlinkIfThere(path);
  const shortFolder =
    Buffer.byteLength(path) > MAX_PATH_BYTES ? await fs.mkdtemp(join(shortTemporaryFolder(), "farhand-")) : undefined;
  const server = createServer(onConnection);
  // Whoever connects is an admin, so the socket must never exist with looser permissions.
  const umask = process.umask(0o177);
  try {
    await once(server.listen(shortFolder ? socketIn(shortFolder) : path), "listening");
  } finally {
    process.umask(umask);
  }
  if (shortFolder) await fs.symlink(socketIn(shortFolder), path);
  return async () => {
    server.close();
    await unlinkIfThere(path);
    if (shortFolder) await fs.rmdir(shortFolder).catch(() => {});
  };
}

/** Returns nothing when no head of this account is listening. */
export async function connectToHead(home: string): Promise<Socket | undefined> {
  try {
    const path = await fs.realpath(socketIn(home));
    if ((await fs.stat(path)).uid !== process.getuid?.()) return undefined;
    const socket = connect(path);
    await once(socket, "connect");
    return socket;
  } catch {
    return undefined;
  }
}

/** Sends one request to the running head. Returns nothing when there is none, or when it closes without an answer. */
export async function requestFromHead(home: string, request: ToHead, timeoutMs: number): Promise<FromHead | undefined> {
  const socket = await connectToHead(home);
  if (!socket) return undefined;
  return new Promise<FromHead | undefined>((resolve) => {
    readLines(socket, FromHead, resolve);
    socket.setTimeout(timeoutMs, () => resolve(undefined)).on("close", () => resolve(undefined));
    writeLine(socket, request);
  }).finally(() => socket.destroy());
}

export async function headStatus(home: string): Promise<HeadStatus | undefined> {
  const answer = await requestFromHead(home, { type: "status" }, STATUS_TIMEOUT_MS);
  return answer?.type === "status" ? answer.status : undefined;
}

function unlinkIfThere(path: string): Promise<void> {
  return fs.unlink(path).catch((error: unknown) => {
    if (errorCode(error) !== "ENOENT") throw error;
  });
}

function shortTemporaryFolder(): string {
  return tmpdir().length < 60 ? tmpdir() : "/tmp";
}
