import { once } from "node:events";
import net, { type Socket } from "node:net";
import tls from "node:tls";
import type { PeerConfig } from "../config/peers.ts";
import { errorCode, messageOf, UserError } from "../lib/errors.ts";
import { DaemonClient } from "./daemon-client.ts";
import { PER_ADDRESS } from "./sockets.ts";

const CONNECT_MS = 20_000;
/** Routers drop idle connections silently, and the next call over one would hang. */
const KEEP_ALIVE_MS = 30_000;
/** The error codes for a TLS handshake with a plain HTTP server, such as `ERR_SSL_WRONG_VERSION_NUMBER`. */
const NOT_TLS = /^ERR_SSL_(WRONG_VERSION_NUMBER|PACKET_LENGTH)/;

/** A client for a daemon that listens on TCP. The token is sent only once the certificate has been checked. */
export function directClient(name: string, { address = "", token, tls_fingerprint }: PeerConfig): DaemonClient {
  const url = new URL(address);
  const host = url.hostname.replace(/^\[|\]$/g, "");
  const isSecure = url.protocol === "https:";
  const endpoint = { host, port: Number(url.port || (isSecure ? 443 : 80)), ...PER_ADDRESS };
  const open = async (): Promise<Socket> => {
    const socket = isSecure
      ? tls.connect({ ...endpoint, servername: net.isIP(host) ? undefined : host, rejectUnauthorized: false })
      : net.connect(endpoint);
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
  const compare =
    "If the daemon printed the same fingerprint when it started, set it as the machine's `tls_fingerprint`.";
  const why =
    pinned === undefined ? `is not trusted (${socket.authorizationError})` : "does not match `tls_fingerprint`";
  throw new UserError("tls_refused", {
    message: `Did not connect to ${name}: its certificate ${why}. Its fingerprint is ${offered}.`,
    next: compare,
  });
}

function explain(cause: unknown, name: string, { host }: URL): UserError {
  const code = errorCode(cause) ?? "";
  const isPlain = NOT_TLS.test(code);
  let reason = messageOf(cause);
  if (isPlain) reason = "it does not use TLS";
  if (code === "ABORT_ERR") reason = "it did not answer";
  return new UserError("unreachable", {
    message: `Could not reach ${name} at ${host}: ${reason}.`,
    next: isPlain
      ? "Start the daemon with `--tls`, or write the address with `http://`."
      : "Check the address, and that `farhand-daemon serve --port N --bind ADDRESS` runs there.",
    cause,
  });
}
