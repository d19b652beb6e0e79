import { once } from "node:events";
import net, { type Socket } from "node:net";
import tls from "node:tls";
import type { PeerConfig } from "../config/peers.ts";
import { errorCode, messageOf, UserError } from "../lib/errors.ts";
import { DaemonClient } from "./daemon-client.ts";
import { PER_ADDRESS } from "./sockets.ts";

const CONNECT_MS = 20_000;
/** A router forgets a connection that is idle, and the next call over it would wait in vain. */
const KEEP_ALIVE_MS = 30_000;

/** A client for a daemon that listens on TCP. The token is sent only once the certificate has been checked. */
export function directClient(name: string, { address = "", token, tls_fingerprint }: PeerConfig): DaemonClient {
  const url = new URL(address);
  const host = url.hostname.replace(/^\[|\]$/g, "");
  const isSecure = url.protocol === "https:";
  const place = { host, port: Number(url.port || (isSecure ? 443 : 80)), ...PER_ADDRESS };
  const open = async (): Promise<Socket> => {
    const socket = isSecure
      ? tls.connect({ ...place, servername: net.isIP(host) ? undefined : host, rejectUnauthorized: false })
      : net.connect(place);
    try {
      await once(socket, isSecure ? "secureConnect" : "connect", { signal: AbortSignal.timeout(CONNECT_MS) });
      if (socket instanceof tls.TLSSocket) checkCertificate(socket, name, tls_fingerprint);
      return socket.setNoDelay().setKeepAlive(true, KEEP_ALIVE_MS);
    } catch (error) {
      socket.on("error", () => {}).destroy();
      throw error instanceof UserError ? error : explain(error, name, url);
    }
  };
  return new DaemonClient(name, open, { url, token });
}

function checkCertificate(socket: tls.TLSSocket, name: string, pinned: string | undefined): void {
  const offered = socket.getPeerCertificate().fingerprint256;
  if (pinned === undefined ? socket.authorized : offered === pinned) return;
  const compare = "If the daemon printed the same when it started, set that as the machine's `tls_fingerprint`.";
  const why = pinned === undefined ? `is not trusted (${socket.authorizationError})` : "is not the pinned one";
  throw new UserError("tls_refused", {
    message: `Refused ${name}: its certificate ${why}. It is ${offered}.`,
    next: compare,
  });
}

function explain(cause: unknown, name: string, { host }: URL): UserError {
  const isPlain = /^ERR_SSL_(WRONG_VERSION_NUMBER|PACKET_LENGTH)/.test(errorCode(cause) ?? "");
  const reason = isPlain ? "it does not speak TLS" : errorCode(cause) === "ABORT_ERR" ? "no answer" : messageOf(cause);
  return new UserError("unreachable", {
    message: `Could not reach ${name} at ${host}: ${reason}.`,
    next: isPlain
      ? "Start the daemon with `--tls`, or write the address with `http://`."
      : "Check the address, and that `farhand-daemon serve --port N --bind ADDRESS` runs there.",
    cause,
  });
}
