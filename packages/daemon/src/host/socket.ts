import { once } from "node:events";
import fs from "node:fs";
import { createServer, type RequestListener, type Server } from "node:http";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

/** macOS allows 104 bytes and Linux 108. A longer path is silently truncated. */
const MAX_PATH_BYTES = 103;

export interface Listener {
  readonly path: string;
  close(): void;
}

/** Listens at `wantedPath`, or else in a new private folder on local disk. */
export async function listenPrivately(handler: RequestListener, wantedPath?: string): Promise<Listener> {
  const path = wantedPath ?? join(makeSocketFolder(), "daemon.sock");
  if (wantedPath) await prepareChosenPath(wantedPath);
  const server: Server = createServer(handler);
  // Heads keep connections open between calls, and a turn may stream all night.
  server.keepAliveTimeout = 0;
  server.requestTimeout = 0;
  // The socket must never exist with looser permissions, not even until a chmod.
  const umask = process.umask(0o177);
  try {
    await once(server.listen(path), "listening");
  } finally {
    process.umask(umask);
  }
  return {
    path,
    close(): void {
      server.close();
      server.closeAllConnections();
      fs.rmSync(wantedPath ?? dirname(path), { recursive: !wantedPath, force: true });
    },
  };
}

/** True when the socket is this account's own, in a folder where no other account can replace it. */
export function isPrivateSocket(path: string): boolean {
  const socket = fs.lstatSync(path, { throwIfNoEntry: false });
  return socket?.isSocket() === true && socket.uid === process.getuid?.() && isSafeFolder(dirname(path));
}

function isSafeFolder(folder: string): boolean {
  const { uid, mode } = fs.statSync(folder);
  const othersMayReplaceFiles = (mode & 0o022) !== 0 && (mode & 0o1000) === 0;
  return (uid === process.getuid?.() || uid === 0) && !othersMayReplaceFiles;
}

/** Not `XDG_RUNTIME_DIR`, which is removed at logout. `TMPDIR` comes last, as on clusters it is often on NFS. */
export function makeSocketFolder(): string {
  const failures: unknown[] = [];
  for (const base of ["/tmp", "/var/tmp", "/dev/shm", tmpdir()]) {
    try {
      return fs.mkdtempSync(join(base, "farhand-"));
    } catch (error) {
      failures.push(error);
    }
  }
  throw new Error("Could not create a temporary folder for the daemon's socket. Free some space in /tmp.", {
    cause: failures,
  });
}

async function prepareChosenPath(path: string): Promise<void> {
  if (Buffer.byteLength(path) > MAX_PATH_BYTES) {
    throw new Error(`The socket path ${path} is longer than ${MAX_PATH_BYTES} bytes. Choose a shorter one.`);
  }
  fs.mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  if (!isSafeFolder(dirname(path))) {
    throw new Error(
      `Another account can change ${dirname(path)}. Put the socket in a folder that only you can write to.`,
    );
  }
  if (!fs.lstatSync(path, { throwIfNoEntry: false })) return;
  if (!isPrivateSocket(path) || (await isListening(path))) throw new Error(`${path} is in use. Choose another path.`);
  fs.rmSync(path);
}

function isListening(path: string): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(path, () => {
      socket.destroy();
      resolve(true);
    });
    socket.on("error", () => resolve(false));
  });
}
