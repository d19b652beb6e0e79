import type { Duplex } from "node:stream";
import { BRIDGE_READY, DAEMON_SOCKET, type DaemonAddress, Multiplexer } from "@farhand/protocol";
import type { DaemonConfig } from "../config/config.ts";
import { bridgeScript } from "./deploy/scripts.ts";
import { type Link, type Shell, skipPast } from "./link.ts";
import { LOGIN_MS } from "./script.ts";

/** By default Node gives each of a host's addresses but the last only 250 ms, which is too short for a distant host. */
export const PER_ADDRESS = { autoSelectFamilyAttemptTimeout: 2500 };

/**
 * Opens a machine's Unix sockets by SSH forwarding. Where that is disabled, they all share one `farhand-daemon bridge`.
 */
export class Sockets {
  private bridge: Promise<Multiplexer> | undefined;
  private shell: Shell | undefined;
  private isClosed = false;

  constructor(
    private readonly link: Link,
    private readonly daemon: DaemonAddress,
    private readonly config: DaemonConfig,
  ) {}

  async open(path: string): Promise<Duplex> {
    const forwarded = this.bridge ? undefined : await this.link.openSocket(path);
    if (forwarded) return forwarded;
    this.bridge ??= this.openBridge();
    return (await this.bridge).open(path === this.daemon.socket ? DAEMON_SOCKET : path);
  }

  /** Leaves the link open. */
  close(): void {
    this.isClosed = true;
    this.shell?.close();
  }

  private async openBridge(): Promise<Multiplexer> {
    const shell = await this.link.openShell();
    this.shell = shell;
    shell.stderr.resume();
    shell.stdin.write(`${bridgeScript(this.daemon.command, this.config)}\n`);
    if (this.isClosed || !(await skipPast(shell, BRIDGE_READY, LOGIN_MS))) {
      shell.close();
      throw new Error("the bridge to the daemon's socket did not start");
    }
    const streams = new Multiplexer(shell.stdout, shell.stdin);
    void Promise.race([streams.closed, shell.ended]).then(() => {
      streams.close();
      if (!this.isClosed) this.link.close();
    });
    return streams;
  }
}
