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
  /** What the daemon said of itself on connecting. */
  readonly health: Result<"health.check">;
}

export interface Machine {
  readonly name: string;
  readonly peer: PeerConfig;
  readonly state: MachineState;
  /** How agents are to be launched there. */
  readonly settings: AgentSettings;
  /** Reaches the daemon, installing it if need be. `onProgress` hears of each step in words. */
  connect(onProgress?: (step: string) => void): Promise<ConnectionInfo>;
  /** Connects first if it has to. Every failure is a `UserError`. */
  call<M extends Method>(method: M, params: Params<M>): Promise<Result<M>>;
  /** A failure comes as the stream's error. */
  download(path: string, onProgress?: OnProgress): Readable;
  /** The line by which a person runs a shell command there, with a terminal, unless SSH is not the way there. */
  sshCommand(command: string): string | undefined;
}

/**
 * The chat side's only live way to a machine; prompts and events go through the store.
 * A machine cannot be looked up without saying for whom, so nothing can miss its `allowed_users`.
 */
export interface Machines {
  /** Leaves out those that only serve as jump hosts. */
  list(sender: Actor): Machine[];
  get(name: string, sender: Actor): Machine;
  names(): string[];
  /** Both also write the config file or a shared store, and change nothing if they cannot. `lastly` is done while the link still stands. */
  add(name: string, fields: PeerFields): Promise<void>;
  remove(name: string, cleanUp: () => Promise<void>): Promise<void>;
  mayUse(name: string, sender: Actor): boolean;
  trustHostKey(host: string, key: string): Promise<boolean>;
}

/** Whether a machine or its link is to blame, and not this head's store or code. */
export function isMachineFailure(error: unknown): error is UserError {
  return error instanceof UserError && !(error instanceof StoreError);
}
