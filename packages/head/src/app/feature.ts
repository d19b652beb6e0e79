import type { ConfigExtension } from "../config/config.ts";
import type { ErrorCode } from "../lib/error-codes.ts";
import type { Command } from "./command.ts";
import { COMMAND_GROUPS } from "./command.ts";
import type { Hooks } from "./hooks.ts";
import type { Operation } from "./operation.ts";
import type { WorkerServices } from "./services.ts";

/** Background work. It starts with the head, and takes a lease if only one head may do it. */
export interface Worker {
  start(): Promise<void>;
  stop(): Promise<void>;
}

/** Keeps chats up to date with the store. It listens from its creation on. */
interface Presenter {
  /** Looks for work that no change announced, as when this head begins to serve a platform. */
  catchUp(): Promise<void> | void;
  stop(): Promise<void>;
}

/** All that a feature adds to the head. It is registered in `features/all.ts`. */
export interface Feature {
  /** Its keys in the config file. It adds their types to `Config` by declaration merging. */
  readonly config?: ConfigExtension;
  readonly operations?: readonly Operation[];
  readonly commands?: readonly Command[];
  readonly hooks?: Partial<Hooks>;
  /** Its error codes whose messages say nothing about a machine, and may be shown in a public chat. */
  readonly publicErrors?: readonly ErrorCode[];
  workers?(services: WorkerServices): Worker[];
  presenters?(services: WorkerServices): Presenter[];
}

/** In the order of help and menus: by group, and within a group as registered. */
export function commandsOf(features: readonly Feature[]): Command[] {
  const rank = ({ group }: Command): number => (group ? COMMAND_GROUPS.indexOf(group) : COMMAND_GROUPS.length);
  return features.flatMap(({ commands = [] }) => commands).sort((a, b) => rank(a) - rank(b));
}
