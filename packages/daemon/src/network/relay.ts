import { randomBytes } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import type { Duplex } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { isRelayed, Multiplexer } from "@farhand/protocol";
import type { Environment } from "../host/login-environment.ts";
import { makeSocketFolder } from "../host/socket.ts";
import { startProxy } from "./proxy.ts";

const ATTACH_TIMEOUT_MS = 30_000;
/** How long a request waits for a head to reconnect. After that, the agent's own retries take over. */
const RECONNECT_TIMEOUT_MS = 120_000;
const POLL_MS = 200;

/** Gives agents a proxy that routes the listed hosts through a head, and connects to all others directly. */
export class Relay {
  private proxy: Promise<string> | undefined;
  /**
   * The latest host list of each head that has connected. A request for one of these hosts waits while its head is
   * disconnected.
   */
  private readonly hostsByHead = new Map<string | undefined, readonly string[]>();
  /** Used until a head has connected, since a job may wake an agent before that. */
  private hostsFromSettings: readonly string[] = [];
  private readonly heads = new Set<{ id: string | undefined; hosts: readonly string[]; streams: Multiplexer }>();

  get relayedHosts(): readonly string[] {
    return this.hostsByHead.size > 0 ? Array.from(this.hostsByHead.values()).flat() : this.hostsFromSettings;
  }

  async withProxy(env: Environment, hosts: readonly string[]): Promise<Environment> {
    if (hosts.length === 0) return env;
    this.hostsFromSettings = hosts;
    this.proxy ??= startProxy(randomBytes(24).toString("hex"), (address) => this.dial(address));
    const url = await this.proxy;
    const own = ["localhost", "127.0.0.1"].filter((name) => !hosts.some((host) => host.split(":")[0] === name));
    const direct = [env.NO_PROXY ?? env.no_proxy, ...own].filter(Boolean).join();
    return {
      ...env,
      HTTPS_PROXY: url,
      https_proxy: url,
      HTTP_PROXY: url,
      http_proxy: url,
      NO_PROXY: direct,
      no_proxy: direct,
    };
  }

  /** Returns the path of a private socket that accepts one connection, over which a head then relays these hosts. */
  async open(hosts: readonly string[], id: string | undefined): Promise<string> {
    this.hostsByHead.set(id, hosts);
    const folder = makeSocketFolder();
    const clear = (): void => {
      server.close();
      fs.rmSync(folder, { recursive: true, force: true });
    };
    const server = createServer((socket) => {
      clear();
      // The head's previous connection may be dead, which sshd can take hours to notice. Close it, so that requests
      // waiting on it fail now.
      for (const earlier of this.heads) if (id !== undefined && earlier.id === id) earlier.streams.close();
      const head = { id, hosts, streams: new Multiplexer(socket, socket) };
      this.heads.add(head);
      void head.streams.closed.then(() => {
        if (this.heads.delete(head)) socket.destroy();
      });
    });
    setTimeout(clear, ATTACH_TIMEOUT_MS).unref();
    await once(server.listen(join(folder, "relay.sock")), "listening");
    return join(folder, "relay.sock");
  }

  private async dial(address: string): Promise<Duplex> {
    for (
      const deadline = performance.now() + RECONNECT_TIMEOUT_MS;
      performance.now() < deadline;
      await sleep(POLL_MS)
    ) {
      // Checked on every attempt, since the head may reconnect with a shorter list.
      if (!isRelayed(this.relayedHosts, address)) return dialDirectly(address);
      const head = [...this.heads].findLast(({ hosts }) => isRelayed(hosts, address));
      if (!head) continue;
      const stream = head.streams.open(address);
      try {
        // The head sends one byte when it has connected.
        await once(stream, "readable");
      } catch (error) {
        if (head.streams.isClosed) continue;
        throw error;
      }
      stream.read(1);
      return stream;
    }
    throw new Error(`${address} is reached through the computer that runs Farhand, which is not connected`);
  }
}

async function dialDirectly(address: string): Promise<Duplex> {
  const { hostname, port } = new URL(`tcp://${address}`);
  const socket = connect({ host: hostname.replace(/^\[|\]$/g, ""), port: Number(port), noDelay: true });
  await once(socket, "connect").catch((error: Error) => {
    throw new Error(`${address} is not in the \`relay\` list, and this machine cannot reach it (${error.message})`);
  });
  return socket;
}
