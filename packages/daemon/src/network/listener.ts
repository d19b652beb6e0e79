import { X509Certificate } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import http, { type IncomingMessage, type RequestListener, type ServerResponse } from "node:http";
import https from "node:https";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { isLoopback, RpcError } from "@farhand/protocol";
import type { Logger } from "pino";
import { errorCode, writeFileAtomic } from "../host/files.ts";
import { homeFolder } from "../host/paths.ts";
import { loadCertificate } from "./certificate.ts";
import type { NetworkSettings } from "./settings.ts";
import { Tokens } from "./tokens.ts";

const RECHECK_MS = 2000;
const UNAUTHORIZED = new RpcError(
  "unauthorized",
  "The daemon did not accept the token.",
  "Run `farhand-daemon token generate` on this machine, and set the result as its `token` in the config.",
);

/** Serves the daemon on TCP, only to callers with a valid token. Returns a function that stops the server. */
export async function listenOnNetwork(
  app: RequestListener,
  settings: NetworkSettings,
  log: Logger,
): Promise<() => void> {
  const tokens = new Tokens(settings.tokens_file);
  const isAuthorized = ({ headers }: IncomingMessage): boolean => {
    const token = /^Bearer +(\S+)$/i.exec(headers.authorization ?? "")?.[1];
    try {
      return token !== undefined && tokens.isValid(token);
    } catch (err) {
      log.error({ err }, "cannot read the tokens");
      return false;
    }
  };
  const guard = (request: IncomingMessage, response: ServerResponse): void => {
    if (!isAuthorized(request)) {
      response.writeHead(401, {
        "content-type": "application/json",
        "www-authenticate": "Bearer",
        connection: "close",
      });
      response.end(JSON.stringify({ jsonrpc: "2.0", id: null, error: UNAUTHORIZED.toBody() }));
      return;
    }
    // An event stream can last for days, and must be closed when its token is revoked.
    const recheck = setInterval(() => {
      if (!isAuthorized(request)) response.destroy();
    }, RECHECK_MS);
    response.once("close", () => clearInterval(recheck));
    app(request, response);
  };

  const hasTls = settings.tls || settings.tls_cert !== undefined || !isLoopback(settings.bind);
  const certificate = hasTls ? await loadCertificate(settings) : undefined;
  const server = certificate ? https.createServer(certificate, guard) : http.createServer(guard);
  // Uploads have no time limit. Headers, which anyone can send, keep theirs.
  server.requestTimeout = 0;
  await once(server.listen(settings.port, settings.bind), "listening").catch((cause: unknown) => {
    const next = "Choose another --port or --bind.";
    throw new Error(`Cannot listen on ${settings.bind}:${settings.port} (${errorCode(cause)}). ${next}`, { cause });
  });

  const { port } = server.address() as AddressInfo;
  const portFile = join(homeFolder(), "daemon.port");
  writeFileAtomic(portFile, `${port}\n`);
  if (certificate) console.log(`TLS_FINGERPRINT=${new X509Certificate(certificate.cert).fingerprint256}`);
  console.log(`DAEMON_PORT=${port}`);
  if (tokens.list().length === 0) {
    log.warn("nobody can use the port yet: create a token with `farhand-daemon token generate`");
  }
  return () => {
    server.close();
    server.closeAllConnections();
    fs.rmSync(portFile, { force: true });
  };
}
