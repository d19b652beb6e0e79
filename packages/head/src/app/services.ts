import type { Platform } from "../chat/platform.ts";
import type { Config } from "../config/config.ts";
import type { FilePools } from "../db/file-pool.ts";
import type { Store } from "../db/store.ts";
import type { Logger } from "../lib/log.ts";
import type { Redact } from "../lib/secrets.ts";
import type { Fleet } from "../machines/fleet.ts";
import type { Machines } from "../machines/machines.ts";
import type { Outbox } from "../outbox/outbox.ts";
import type { HookLookup } from "./hooks.ts";

/** What only the process that runs the head can do. */
export interface Lifecycle {
  /** Throws if the head could not start with the config as it is now, or would then not serve `chat`. */
  checkConfig(chat: string): Promise<void>;
  /** Whether another version has been installed by hand. Throws if that version could not start. */
  findNewCode(): Promise<boolean>;
  /** Returns a description of the change, or nothing when there is none. */
  update(): Promise<string | undefined>;
  restart(options: { hasNewCode: boolean }): void;
}

/** How this head was started. */
interface Runtime {
  /** The folders of skills, custom commands and workflows: the user's own, and then Farhand's. */
  readonly libraryFolders: readonly string[];
  /** It was started for one terminal, and serves no chat platform. */
  readonly isTemporary: boolean;
  /** Whether a person can type this as a built-in chat command. */
  isCommandName(name: string): boolean;
  readonly lifecycle?: Lifecycle;
  /** Shows the code that makes the first admin to whoever runs the head. */
  readonly onAdminCode?: (code: string) => void;
}

/** What lives as long as the head. Operations and workers use it; chat commands do not. */
export interface Services {
  readonly config: Config;
  readonly store: Store;
  readonly machines: Machines;
  readonly platforms: readonly Platform[];
  readonly pools: FilePools;
  readonly hooks: HookLookup;
  readonly runtime: Runtime;
  readonly redact: Redact;
  readonly log: Logger;
}

/** A worker acts on requests that were authorised when they were stored, so it needs no actor to reach a machine. */
export interface WorkerServices extends Services {
  readonly fleet: Fleet;
  readonly outbox: Outbox;
}
