import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { type ClosingEvent, RpcError } from "@farhand/protocol";
import type { Logger } from "pino";
import type { AgentCatalog } from "../agents/catalog.ts";
import type { AgentHost, AgentProcess } from "../agents/driver.ts";
import { trackFileChanges } from "../host/files.ts";
import { identify } from "../host/process-table.ts";
import { MARKER_VARIABLE, reap } from "../host/reaper.ts";
import type { SessionState } from "./session-state.ts";

/** After its last background task ends, an agent still needs a moment to begin the turn that reports it. */
const BACKGROUND_CHECK_MS = 2000;

export interface SlotOwner {
  readonly host: AgentHost;
  state(): Readonly<SessionState>;
  /** The environment variables that let the agent call the daemon. */
  variables(): Record<string, string>;
  /** The owner saves this, so that a daemon that starts after a crash can find the process. */
  processChanged(agent: SessionState["agent"]): void;
  /** Called when the process exited during a turn, after its leftover processes were cleaned up. */
  processLost(outcome: ClosingEvent): void;
}

interface ManagedProcess {
  readonly process: AgentProcess;
  readonly launchKey: string;
  /** Resolves when the process and its leftover processes are gone. */
  readonly cleanedUp: Promise<void>;
  /** The process has been told to stop, or has exited. */
  isStopping: boolean;
  /** The process was stopped while idle, so its exit does not fail a turn. */
  wasStoppedIdle: boolean;
}

/**
 * Manages a session's agent process: starts it, keeps it alive while idle, and cleans up after it. There is never more
 * than one.
 */
export class AgentSlot {
  /** When the process became idle. Unset while it is busy, or if there is no process. */
  idleSince: number | undefined;
  private changedSettings: (() => string[]) | undefined;
  private current: ManagedProcess | undefined;
  private idleTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly owner: SlotOwner,
    private readonly catalog: AgentCatalog,
    private readonly log: Logger,
  ) {}

  get process(): AgentProcess | undefined {
    return this.current?.isStopping ? undefined : this.current?.process;
  }

  /** Returns the running process, or starts one. Returns undefined if `wanted` became false while waiting. */
  async acquire(wanted: () => boolean): Promise<AgentProcess | undefined> {
    this.markBusy();
    const { cli: agentName, settings, path, open } = this.owner.state();
    // The turn that asks for the process is open too.
    const hasOtherOpenTurn = open.length > 1;
    const isWorking = this.process?.hasBackgroundWork || hasOtherOpenTurn;
    if (this.current?.launchKey !== launchKeyOf(this.owner.state()) && !isWorking) void this.stop();
    if (this.process) return this.process;
    await this.current?.cleanedUp;
    const { driver, executable, args, env } = await this.catalog.find(agentName, settings);
    if (!wanted()) return undefined;
    if (this.process) return this.process;
    if (!fs.existsSync(path)) {
      throw new RpcError(
        "path_not_found",
        `The folder ${path} no longer exists.`,
        "Restore it, or start a session in another folder.",
      );
    }
    const marker = randomUUID();
    const { conversationId, mode, model } = this.owner.state();
    const launch = {
      executable,
      args,
      cwd: path,
      env: { ...env, ...this.owner.variables(), [MARKER_VARIABLE]: marker },
    };
    this.changedSettings = trackFileChanges(driver.settingsFiles(launch));
    const process = driver.start({ ...launch, conversationId, mode, model }, this.owner.host);
    const current: ManagedProcess = {
      process,
      launchKey: launchKeyOf({ settings, mode }),
      isStopping: false,
      wasStoppedIdle: false,
      cleanedUp: process.exited.then((outcome) => this.cleanUp(current, marker, outcome)),
    };
    this.current = current;
    this.owner.processChanged({ marker, process: process.pid === undefined ? undefined : identify(process.pid) });
    return process;
  }

  /**
   * The agent's settings files that changed since its process started. Only the first call, made before any tool use,
   * returns them.
   */
  takeChangedSettings(): string[] {
    const changed = this.changedSettings?.() ?? [];
    this.changedSettings = undefined;
    return changed;
  }

  /** Cancels the idle timeout. */
  markBusy(): void {
    clearTimeout(this.idleTimer);
    this.idleSince = undefined;
  }

  /** Keeps the idle process alive for the session's `lingerMs`, and for as long as it has background work. */
  markIdle(): void {
    this.markBusy();
    if (!this.process) return;
    this.idleSince = Date.now();
    const { lingerMs } = this.owner.state().settings;
    const stopIfIdle = (wasWorking: boolean): void => {
      const working = this.process?.hasBackgroundWork === true;
      if (!working && !wasWorking) void this.stop();
      else this.idleTimer = setTimeout(() => stopIfIdle(working), BACKGROUND_CHECK_MS);
    };
    if (lingerMs === 0) stopIfIdle(false);
    // A longer delay would overflow the timer, which then fires at once.
    else this.idleTimer = setTimeout(() => stopIfIdle(false), Math.min(lingerMs, 2 ** 31 - 1));
  }

  /** Stops an idle process gracefully. */
  async stop(): Promise<void> {
    this.markBusy();
    const { current } = this;
    if (current && !current.isStopping) {
      current.isStopping = true;
      current.wasStoppedIdle = true;
      current.process.close();
    }
    await current?.cleanedUp;
  }

  /** Kills a process in the middle of a turn, together with the commands that the turn started. */
  async kill(): Promise<void> {
    const { current } = this;
    if (!current) return;
    current.isStopping = true;
    current.process.kill();
    await current.cleanedUp;
  }

  private async cleanUp(current: ManagedProcess, marker: string, outcome: ClosingEvent): Promise<void> {
    // A turn that opens after this point never used this process, and waits for the next one.
    const hadTurn = !current.wasStoppedIdle && this.idleSince === undefined;
    current.isStopping = true;
    this.markBusy();
    const abortedTurnStartedAt = hadTurn ? this.owner.state().open[0]?.startedAt : undefined;
    await reap(marker, current.process.pid, abortedTurnStartedAt).catch((error: unknown) =>
      this.log.warn({ err: error }, "reaping failed"),
    );
    this.current = undefined;
    this.owner.processChanged(undefined);
    if (abortedTurnStartedAt !== undefined) this.owner.processLost(outcome);
  }
}

/** The settings that are fixed when a process starts. When they change, the next turn gets a new process. */
function launchKeyOf({ settings, mode }: Pick<SessionState, "settings" | "mode">): string {
  return JSON.stringify([settings, mode === "auto"]);
}
