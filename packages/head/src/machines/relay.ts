import { once } from "node:events";
import { connect } from "node:net";
import type { Duplex } from "node:stream";
import { isRelayed, Multiplexer, splice } from "@farhand/protocol";
import { getProxyForUrl } from "proxy-from-env";
import { Client } from "undici";
import { messageOf } from "../lib/errors.ts";

const CONNECTED = Buffer.of(1);
const MAX_STREAMS = 256;

/**
 * Connects a daemon's streams to the listed hosts, and refuses any other host. Resolves when the daemon disconnects.
 */
export function serveRelay(daemon: Duplex, hosts: readonly string[]): Promise<void> {
  let open = 0;
  return new Multiplexer(daemon, daemon, (address, stream) => {
    if (!isRelayed(hosts, address)) {
      stream.destroy(new Error(`${address} is not in the \`relay\` list`));
      return;
    }
    if (open >= MAX_STREAMS) {
      stream.destroy(new Error("too many connections are open"));
      return;
    }
    open++;
    stream.once("close", () => open--);
    dial(address).then(
      (socket) => {
        if (stream.destroyed) {
          socket.destroy();
          return;
        }
        stream.write(CONNECTED);
        splice(stream, socket);
      },
      (error: unknown) =>
        stream.destroy(new Error(`the computer that runs Farhand cannot reach ${address} (${messageOf(error)})`)),
    );
  }).closed;
}

/** Connects through the head's own proxy, if it has one. */
async function dial(address: string): Promise<Duplex> {
  const proxy = getProxyForUrl(`https://${address}`);
  if (!proxy) {
    const [host, port] = address.split(":");
    const socket = connect({ host, port: Number(port), noDelay: true });
    await once(socket, "connect");
    return socket;
  }
  const { origin, username, password } = new URL(proxy);
  const login = Buffer.from(decodeURIComponent(`${username}:${password}`)).toString("base64");
  const headers = { host: address, ...(username ? { "proxy-authorization": `Basic ${login}` } : {}) };
  const client = new Client(origin);
  const { socket, statusCode } = await client.connect({ path: address, headers }).finally(() => {
    void client.close();
  });
  if (statusCode === 200) return socket;
  socket.on("error", () => {}).destroy();
  throw new Error(`its proxy answered ${statusCode}`);
}
