import { once } from "node:events";
import { createServer as createHttpServer } from "node:http";
import { type AddressInfo, connect, createServer, type Server } from "node:net";
import { Duplex, PassThrough } from "node:stream";
import { text } from "node:stream/consumers";
import { isRelayed, Multiplexer } from "@farhand/protocol";
import { expect, it, onTestFinished, vi } from "vitest";
import { serveRelay } from "./relay.ts";

async function addressOf(server: Server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
  });
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

function daemonOf(hosts: string[]) {
  const up = new PassThrough();
  const down = new PassThrough();
  void serveRelay(Duplex.from({ readable: up, writable: down }), hosts);
  return new Multiplexer(down, up);
}
const greeter = () => createServer((socket) => socket.end("hello"));

it("connects a daemon only to listed hosts", async () => {
  const listed = await addressOf(greeter());
  const other = await addressOf(greeter());
  const daemon = daemonOf([listed]);
  expect(await text(daemon.open(listed).end())).toBe("\x01hello");
  await expect(text(daemon.open(other))).rejects.toThrow("is not in the `relay` list");
});

it("goes through the head's own proxy", async () => {
  const [, port] = (await addressOf(greeter())).split(":");
  const asked: unknown[] = [];
  const proxy = createHttpServer().on("connect", ({ url, headers }, socket) => {
    asked.push(url, headers["proxy-authorization"]);
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    connect(Number(port), "127.0.0.1").pipe(socket);
  });
  for (const [name, value] of Object.entries({
    https_proxy: `http://a:b%40@${await addressOf(proxy)}`,
    no_proxy: "",
    NO_PROXY: "",
    npm_config_https_proxy: "",
    npm_config_no_proxy: "",
  })) {
    vi.stubEnv(name, value);
  }
  onTestFinished(() => {
    vi.unstubAllEnvs();
  });
  const stream = daemonOf(["model.test"]).open("model.test:443");
  expect(await text(stream)).toBe("\x01hello");
  expect(asked).toEqual(["model.test:443", `Basic ${btoa("a:b@")}`]);
});

it.each([
  ["API.model.test:443", true],
  ["api.model.test:22", false],
  ["xapi.model.test:443", false],
  ["eu.cloud.test:8443", true],
  ["cloud.test:8443", false],
  ["evilcloud.test:8443", false],
  ["10.0.0.1:22:.cloud.test:8443", false],
  ["10.0.0.1/.cloud.test:8443", false],
])("decides whether %s is listed: %s", (address, expected) => {
  expect(isRelayed(["api.model.test", "*.cloud.test:8443"], address)).toBe(expected);
});
