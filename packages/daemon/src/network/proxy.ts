import { timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import type { Duplex } from "node:stream";
import { splice } from "@farhand/protocol";

const MAX_HEAD_BYTES = 64 * 1024;
const HEAD_MS = 30_000;
const END_OF_HEAD = "\r\n\r\n";

/** Connects to `host:port`, or fails with words for why not. */
export type Dial = (address: string) => Promise<Duplex>;

/** An HTTP proxy on loopback, where every account can knock, so it wants a password. Returns its URL, with that. */
export async function startProxy(password: string, dial: Dial): Promise<string> {
  const expected = Buffer.from(`Basic ${Buffer.from(`farhand:${password}`).toString("base64")}`);
  const server = createServer({ noDelay: true }, (client) => {
    const deadline = setTimeout(() => client.destroy(), HEAD_MS);
    let heard = Buffer.alloc(0);
    const listen = (chunk: Buffer): void => {
      heard = Buffer.concat([heard, chunk]);
      const end = heard.indexOf(END_OF_HEAD);
      if (end < 0) {
        heard.length > MAX_HEAD_BYTES && client.destroy();
        return;
      }
      client.off("data", listen).pause();
      clearTimeout(deadline);
      const [requestLine = "", ...headers] = heard.toString("latin1", 0, end).split("\r\n");
      const given = Buffer.from(
        headers.find((line) => /^proxy-authorization:/i.test(line))?.replace(/^.*?: */, "") ?? "",
      );
      if (given.length !== expected.length || !timingSafeEqual(given, expected)) {
        refuse(client, '407 Proxy Authentication Required\r\nProxy-Authenticate: Basic realm="farhand"', "");
        return;
      }
      pass(client, requestLine, headers, heard.subarray(end + END_OF_HEAD.length), dial).catch((error: Error) =>
        refuse(client, "502 Bad Gateway", `Farhand's relay: ${error.message}\n`),
      );
    };
    client.on("data", listen).on("error", () => {});
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return `http://farhand:${password}@127.0.0.1:${(server.address() as AddressInfo).port}`;
}

async function pass(client: Socket, requestLine: string, headers: string[], body: Buffer, dial: Dial): Promise<void> {
  const [method, target = "", version] = requestLine.split(" ");
  const url = method === "CONNECT" ? undefined : new URL(target);
  if (url && url.protocol !== "http:") throw new Error("only http:// can be asked for without CONNECT");
  const upstream = await dial(url ? `${url.hostname}:${url.port || 80}` : target);
  if (client.destroyed) {
    upstream.destroy();
    return;
  }
  if (url) {
    // The client would otherwise send its next request down the same connection, whichever host that is for.
    const kept = headers.filter((line) => !/^(proxy-[\w-]+|connection):/i.test(line));
    const head = [`${method} ${url.pathname}${url.search} ${version}`, ...kept, "Connection: close"];
    upstream.write(head.join("\r\n") + END_OF_HEAD, "latin1");
  } else client.write(`HTTP/1.1 200 Connection established${END_OF_HEAD}`);
  if (body.length > 0) upstream.write(body);
  splice(client, upstream);
}

function refuse(client: Socket, status: string, words: string): void {
  const head = `HTTP/1.1 ${status}\r\nContent-Length: ${Buffer.byteLength(words)}\r\nConnection: close`;
  client.resume().end(head + END_OF_HEAD + words);
  setTimeout(() => client.destroy(), HEAD_MS).unref();
}
