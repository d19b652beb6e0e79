import { timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import type { Duplex } from "node:stream";
import { splice } from "@farhand/protocol";

const MAX_HEADER_BYTES = 64 * 1024;
const HEADER_TIMEOUT_MS = 30_000;
const END_OF_HEADERS = "\r\n\r\n";

/** Connects to `host:port`, or rejects with a message for the user. */
export type Dial = (address: string) => Promise<Duplex>;

/**
 * Starts an HTTP proxy on loopback. Every account on the machine can connect there, so it requires a password. Returns
 * its URL, including the password.
 */
export async function startProxy(password: string, dial: Dial): Promise<string> {
  const expected = Buffer.from(`Basic ${Buffer.from(`farhand:${password}`).toString("base64")}`);
  const server = createServer({ noDelay: true }, (client) => {
    const deadline = setTimeout(() => client.destroy(), HEADER_TIMEOUT_MS);
    let received = Buffer.alloc(0);
    const listen = (chunk: Buffer): void => {
      received = Buffer.concat([received, chunk]);
      const end = received.indexOf(END_OF_HEADERS);
      if (end < 0) {
        if (received.length > MAX_HEADER_BYTES) client.destroy();
        return;
      }
      client.off("data", listen).pause();
      clearTimeout(deadline);
      const [requestLine = "", ...headers] = received.toString("latin1", 0, end).split("\r\n");
      const given = Buffer.from(
        headers.find((line) => /^proxy-authorization:/i.test(line))?.replace(/^.*?: */, "") ?? "",
      );
      if (given.length !== expected.length || !timingSafeEqual(given, expected)) {
        refuse(client, '407 Proxy Authentication Required\r\nProxy-Authenticate: Basic realm="farhand"', "");
        return;
      }
      forward(client, requestLine, headers, received.subarray(end + END_OF_HEADERS.length), dial).catch(
        (error: Error) => refuse(client, "502 Bad Gateway", `Farhand's relay: ${error.message}\n`),
      );
    };
    client.on("data", listen).on("error", () => {});
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return `http://farhand:${password}@127.0.0.1:${(server.address() as AddressInfo).port}`;
}

async function forward(
  client: Socket,
  requestLine: string,
  headers: string[],
  body: Buffer,
  dial: Dial,
): Promise<void> {
  const [method, target = "", version] = requestLine.split(" ");
  const url = method === "CONNECT" ? undefined : new URL(target);
  if (url && url.protocol !== "http:") throw new Error("only http:// URLs can be requested without CONNECT");
  const upstream = await dial(url ? `${url.hostname}:${url.port || 80}` : target);
  if (client.destroyed) {
    upstream.destroy();
    return;
  }
  if (url) {
    // Without `Connection: close`, the client would reuse this connection for its next request, even to another host.
    const kept = headers.filter((line) => !/^(proxy-[\w-]+|connection):/i.test(line));
    const headerBlock = [`${method} ${url.pathname}${url.search} ${version}`, ...kept, "Connection: close"];
    upstream.write(headerBlock.join("\r\n") + END_OF_HEADERS, "latin1");
  } else client.write(`HTTP/1.1 200 Connection established${END_OF_HEADERS}`);
  if (body.length > 0) upstream.write(body);
  splice(client, upstream);
}

function refuse(client: Socket, status: string, body: string): void {
  const headerBlock = `HTTP/1.1 ${status}\r\nContent-Length: ${Buffer.byteLength(body)}\r\nConnection: close`;
  client.resume().end(headerBlock + END_OF_HEADERS + body);
  setTimeout(() => client.destroy(), HEADER_TIMEOUT_MS).unref();
}
