import type { Readable } from "node:stream";
import type { AgentSettings, Method, Params, Result } from "@farhand/protocol";
import type { PeerConfig, PeerFields } from "../config/peers.ts";
import { StoreError } from "../db/health.ts";
import type { Actor } from "../db/repositories/inbox.ts";
import { UserError } from "../lib/errors.ts";
import type { OnProgress } from "./transfers.ts";

export type MachineState = "connected" | "connecting" | "unreachable" | "idle";

export interface ConnectionInfo {
  readonly isLocal: boolean;
  readonly host: string;
  /** The daemon's answer to the health check that was made on connecting. */
  readonly health: Result<"health.check">;
}

export interface Machine {
  readonly name: string;
  readonly peer: PeerConfig;
  readonly state: MachineState;
  /** How agents are to be launched there. */
  readonly settings: AgentSettings;
  /** Connects to the daemon, and installs it if necessary. `onProgress` gets a description of each step. */
  connect(onProgress?: (step: string) => void): Promise<ConnectionInfo>;
  /** Connects first if it has to. Every failure is a `UserError`. */
  call<M extends Method>(method: M, params: Params<M>): Promise<Result<M>>;
  /** A failure comes as the stream's error. */
  download(path: string, onProgress?: OnProgress): Readable;
  /** The `ssh` command that runs `command` there in a terminal. Undefined for a machine that is reached over HTTP. */
  sshCommand(command: string): string | undefined;
}

/**
 * The chat side's only direct access to machines; prompts and events go through the store. Every lookup takes the
 * sender, so no caller can skip the check of `allowed_users`.
 */
export interface Machines {
  /** Leaves out those that only serve as jump hosts. */
  list(sender: Actor): Machine[];
  get(name: string, sender: Actor): Machine;
  names(): string[];
  /**
   * `add` and `remove` also write the config file or the shared store, and change nothing if that fails. `cleanUp` runs
   * while the machine is still connected.
   */
  add(name: string, fields: PeerFields): Promise<void>;
  remove(name: string, cleanUp: () => Promise<void>): Promise<void>;
  mayUse(name: string, sender: Actor): boolean;
  trustHostKey(host: string, key: string): Promise<boolean>;
}

/** Whether a machine or its link is to blame, and not this head's store or code. */
export function isMachineFailure(error: unknown): error is UserError {
  return error instanceof UserError && !(error instanceof StoreError);
}
