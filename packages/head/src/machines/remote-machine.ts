import { hostname } from "node:os";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import type { AgentSettings, DaemonAddress, Method, Params, Result, Upload } from "@farhand/protocol";
import type { Config } from "../config/config.ts";
import { type PeerConfig, revealEnvironment } from "../config/peers.ts";
import { errorCode, messageOf, UserError } from "../lib/errors.ts";
import { fingerprint } from "../lib/hash.ts";
import type { Logger } from "../lib/log.ts";
import { homeFolder } from "../lib/paths.ts";
import { VERSION } from "../lib/version.ts";
import { ChunkPacer } from "./chunk-pacer.ts";
import { DaemonClient, Refusal } from "./daemon-client.ts";
import { ensureDaemon, removeDaemon } from "./deploy/deploy.ts";
import type { DaemonProgram } from "./deploy/program.ts";
import { directClient } from "./direct.ts";
import type { Link } from "./link.ts";
import type { ConnectionInfo, Machine, MachineState } from "./machines.ts";
import { serveRelay } from "./relay.ts";
import { Sockets } from "./sockets.ts";
import { downloadFile, type OnProgress, type UseLink, uploadFile } from "./transfers.ts";
import type { TunnelManager } from "./tunnel-manager.ts";

const DEFAULT_LINGER_MS = 300_000;
const SHUTDOWN_CHECK_MS = 100;
const SHUTDOWN_CHECKS = 100;

export interface MachineServices {
  readonly config: Config;
  readonly tunnels: TunnelManager;
  readonly program: DaemonProgram;
  readonly log: Logger;
  /**
   * Set for a CLI command that runs without a head. It must not take over the relay or replace the agents' environment,
   * since a running head may be using them.
   */
  readonly isOneOffCommand: boolean;
}

export interface Connection extends ConnectionInfo {
  readonly client: DaemonClient;
  /** Asks an outdated daemon to shut down, which it does only if it is idle. The connection then ends. */
  offerUpgrade(): Promise<void>;
  close(): void;
}

interface DaemonHandle extends Pick<Connection, "client" | "health"> {
  readonly sockets: Sockets;
}

/** Holds at most one connection to a machine's daemon, and makes a new one when it is next needed. */
export class RemoteMachine implements Machine {
  state: MachineState = "idle";
  /** Why the last attempt to connect failed. */
  problem: string | undefined;
  readonly settings: AgentSettings;
  private current: Promise<Connection> | undefined;
  private link: Pick<Link, "close"> | undefined;
  private activeCalls = 0;
  private readonly uplink = new ChunkPacer();
  private readonly downlink = new ChunkPacer();
  private step = "";
  private readonly progressListeners = new Set<(step: string) => void>();
  /** A daemon is upgraded only once, or two heads with different builds would keep replacing each other's daemon. */
  private hasUpgraded = false;
  isClosed = false;

  constructor(
    readonly name: string,
    readonly peer: PeerConfig,
    private readonly services: MachineServices,
  ) {
    this.settings = settingsFor(peer, services.config);
  }

  async connect(onProgress: (step: string) => void = () => {}): Promise<Connection> {
    this.current ??= this.open();
    if (this.state === "connected") return this.current;
    this.progressListeners.add(onProgress);
    onProgress(this.step);
    return this.current.finally(() => this.progressListeners.delete(onProgress));
  }

  call<M extends Method>(method: M, params: Params<M>): Promise<Result<M>> {
    return this.use((client) => client.call(method, params));
  }

  download(path: string, onProgress?: OnProgress): Readable {
    const useLink: UseLink = (request) => this.use(request);
    const chunks = downloadFile(path, { useLink, sendChunk: this.downlink.startTransfer(), onProgress });
    return Readable.from(chunks, { objectMode: false });
  }

  /** Returns the file's path on the machine. It fails when this connection is lost, and can then be resumed. */
  upload(
    connection: Connection,
    localPath: string,
    upload: Upload,
    { signal, onProgress }: { signal?: AbortSignal; onProgress?: OnProgress } = {},
  ): Promise<string> {
    const useLink: UseLink = (request) => this.useConnection(connection, request, signal);
    return uploadFile(localPath, upload, { useLink, sendChunk: this.uplink.startTransfer(), onProgress, signal });
  }

  /**
   * Closes the connection if `request` fails with anything but a refusal, so `request` must do nothing else that can
   * fail.
   */
  async useConnection<T>(
    connection: Connection,
    request: (client: DaemonClient) => Promise<T>,
    signal?: AbortSignal,
  ): Promise<T> {
    this.activeCalls++;
    try {
      return await request(connection.client);
    } catch (error) {
      if (error instanceof Refusal || signal?.aborted) throw error;
      connection.close();
      throw this.explain(error);
    } finally {
      this.activeCalls--;
    }
  }

  sshCommand(command: string): string | undefined {
    return this.peer.transport === "http" ? undefined : this.services.tunnels.sshLine(this.name, command);
  }

  /** Returns whether there was a daemon to remove. */
  async uninstall(): Promise<boolean> {
    if (this.peer.transport === "http") {
      const message = `Farhand did not install the daemon on ${this.name}, so it cannot remove it.`;
      throw new UserError("bad_arguments", { message, next: `Run \`farhand-daemon uninstall\` on ${this.name}.` });
    }
    const { program, config, tunnels } = this.services;
    const link = await tunnels.open(this.name);
    return removeDaemon(link, { machine: this.name, program, config: config.daemon }).finally(() => link.close());
  }

  close(): void {
    this.isClosed = true;
    this.closeLink();
  }

  explain(cause: unknown): UserError {
    if (cause instanceof UserError) return cause;
    const message = `Lost the connection to ${this.name}: ${messageOf(cause)}.`;
    return new UserError("unreachable", { message, next: "Try again in a moment.", cause });
  }

  private async use<T>(request: (client: DaemonClient) => Promise<T>): Promise<T> {
    return this.useConnection(await this.connect(), request);
  }

  private async open(): Promise<Connection> {
    this.state = "connecting";
    this.report(`Connecting to ${this.name}…`);
    this.link = undefined;
    try {
      const connection = await (this.peer.transport === "http" ? this.connectDirectly() : this.connectOverLink());
      this.state = "connected";
      this.problem = undefined;
      this.services.log.info({ machine: this.name, daemon: connection.health.build }, "connected");
      return connection;
    } catch (error) {
      this.closeLink();
      this.current = undefined;
      this.state = "unreachable";
      this.problem = this.explain(error).message;
      throw this.explain(error);
    }
  }

  private async connectDirectly(): Promise<Connection> {
    const client = directClient(this.name, this.peer);
    const close = this.adoptLink(client);
    const health = await client.call("health.check", {}).catch((cause: unknown) => {
      if (errorCode(cause) !== "UND_ERR_SOCKET" || !this.peer.address?.startsWith("http:")) throw cause;
      const next = "If its daemon uses TLS, write the address with `https://`.";
      throw new UserError("unreachable", {
        message: `${this.name} closed the connection without an answer.`,
        next,
        cause,
      });
    });
    return { isLocal: false, host: health.hostname, client, health, close, offerUpgrade: async () => {} };
  }

  private async connectOverLink(): Promise<Connection> {
    const { program, config, tunnels, isOneOffCommand } = this.services;
    const link = await tunnels.open(this.name);
    const close = this.adoptLink(link);
    void link.closed.then(close);
    const deployment = {
      machine: this.name,
      program,
      config: config.daemon,
      onProgress: (step: string) => this.report(step),
    };
    const openDaemon = async (address: DaemonAddress): Promise<DaemonHandle> => {
      const sockets = new Sockets(link, address, config.daemon);
      const client = new DaemonClient(this.name, () => sockets.open(address.socket));
      void link.closed.then(() => client.close());
      return { sockets, client, health: await client.call("health.check", {}) };
    };

    let address = await ensureDaemon(link, deployment);
    let daemon = await openDaemon(address);
    if (await this.stopIfOutdated(daemon)) {
      this.report(`Upgrading the daemon on ${this.name}…`);
      daemon.client.close();
      daemon.sockets.close();
      for (let checks = 0; address.pid === daemon.health.pid && checks < SHUTDOWN_CHECKS; checks++) {
        await sleep(SHUTDOWN_CHECK_MS);
        address = await ensureDaemon(link, deployment);
      }
      daemon = await openDaemon(address);
    }
    const { sockets, client, health } = daemon;
    if (link.isLocal && !isOneOffCommand) await client.call("agent.set_environment", { env: tunnels.localEnvironment });
    // An empty list is sent too, if the daemon may still have an earlier one.
    if ((this.peer.relay.length > 0 || health.isRelaying) && !isOneOffCommand) {
      const headId = fingerprint([hostname(), homeFolder(), this.name]);
      const { socket } = await client.call("relay.open", { hosts: [...this.peer.relay], headId });
      if (this.peer.relay.length > 0) void serveRelay(await sockets.open(socket), this.peer.relay).then(close);
    }
    const offerUpgrade = async (): Promise<void> => {
      if (this.activeCalls === 0) await this.stopIfOutdated(daemon);
    };
    return { isLocal: link.isLocal, host: health.hostname, client, health, close, offerUpgrade };
  }

  /** Makes `link` the machine's only link, and returns a function that closes it. */
  private adoptLink(link: Pick<Link, "close">): () => void {
    this.link = link;
    if (this.isClosed) throw new Error("Farhand is stopping");
    return () => {
      link.close();
      if (this.link !== link || this.state !== "connected") return;
      this.current = undefined;
      this.state = "idle";
    };
  }

  private closeLink(): void {
    this.link?.close();
  }

  /** Returns whether the daemon agreed to stop. A busy daemon declines, and stays in use. */
  private async stopIfOutdated({ client, health }: DaemonHandle): Promise<boolean> {
    if (!this.isOutdated(health) || !(await client.call("daemon.shutdown", {})).ok) return false;
    this.hasUpgraded = true;
    return true;
  }

  private isOutdated({ build, version }: Result<"health.check">): boolean {
    const isNewer = version.localeCompare(VERSION, "en", { numeric: true }) > 0;
    return (
      this.services.config.daemon.auto_deploy && !this.hasUpgraded && !isNewer && build !== this.services.program.build
    );
  }

  private report(step: string): void {
    if (step === this.step) return;
    this.step = step;
    for (const listener of this.progressListeners) listener(step);
  }
}

function settingsFor(peer: PeerConfig, { agents, jobs }: Config): AgentSettings {
  const names = Object.keys({ ...agents.named, ...peer.agents.named });
  const launches = names.map((name) => {
    const own = peer.agents.named[name];
    const shared = agents.named[name];
    return [
      name,
      {
        command: own?.command ?? shared?.command,
        args: own?.args ?? shared?.args,
        protocol: own?.protocol ?? shared?.protocol,
      },
    ];
  });
  return {
    lingerMs: peer.agents.linger_ms ?? agents.linger_ms ?? DEFAULT_LINGER_MS,
    env: revealEnvironment(peer.env),
    relay: [...peer.relay],
    scheduler: peer.scheduler ?? "none",
    maxWakeUps: jobs.max_wake_ups,
    agents: Object.fromEntries(launches),
  };
}
