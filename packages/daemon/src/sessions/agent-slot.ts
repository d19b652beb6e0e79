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
  /** What lets the agent call the daemon. */
  variables(): Record<string, string>;
  /** Told so that a daemon that starts after a crash can find the process. */
  processChanged(agent: SessionState["agent"]): void;
  /** A process in use has ended, and what it left behind has been cleared. */
  processLost(outcome: ClosingEvent): void;
}

interface ManagedProcess {
  readonly process: AgentProcess;
  readonly launchKey: string;
  /** Resolves when the process and its leftovers are gone. */
  readonly cleanedUp: Promise<void>;
  /** Asked to leave, or ended. */
  isStopping: boolean;
  /** Sent away while idle, so that its exit is no turn's failure. */
  wasStoppedIdle: boolean;
}

/** Holds a session's agent process: starts it, lets it linger, and clears up after it. Never two at once. */
export class AgentSlot {
  /** When the process last fell idle; unset while it works or when there is none. */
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

  /** Returns nothing when the process stopped being `wanted` during the wait for it. */
  async acquire(wanted: () => boolean): Promise<AgentProcess | undefined> {
    this.markBusy();
    const { cli, settings, path, open } = this.owner.state();
    const isWorking = this.process?.hasBackgroundWork || open.length > 1;
    if (this.current?.launchKey !== launchKeyOf(this.owner.state()) && !isWorking) void this.stop();
    if (this.process) return this.process;
    await this.current?.cleanedUp;
    const { driver, executable, args, env } = await this.catalog.find(cli, settings);
    if (!wanted()) return undefined;
    if (this.process) return this.process;
    if (!fs.existsSync(path)) {
      throw new RpcError("path_not_found", `The folder ${path} is gone.`, "Restore it, or start a session elsewhere.");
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

  /** The agent's own settings that have changed since its process began. Answered once, before it has used any tool. */
  takeChangedSettings(): string[] {
    const changed = this.changedSettings?.() ?? [];
    this.changedSettings = undefined;
    return changed;
  }

  /** The process is at work again. */
  markBusy(): void {
    clearTimeout(this.idleTimer);
    this.idleSince = undefined;
  }

  /** Keeps the idle process for the session's lingering time, and for as long as it has background work. */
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

  /** Lets an idle process go. */
  async stop(): Promise<void> {
    this.markBusy();
    const { current: occupant } = this;
    if (occupant && !occupant.isStopping) {
      occupant.isStopping = true;
      occupant.wasStoppedIdle = true;
      occupant.process.close();
    }
    await occupant?.cleanedUp;
  }

  /** Ends a process in the middle of a turn, with what that turn started. */
  async kill(): Promise<void> {
    const { current: occupant } = this;
    if (!occupant) return;
    occupant.isStopping = true;
    occupant.process.kill();
    await occupant.cleanedUp;
  }

  private async cleanUp(current: ManagedProcess, marker: string, outcome: ClosingEvent): Promise<void> {
    // A turn that opens from here on never had this process, and waits for the next.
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

/** What a process is started with for good. When it changes, the next turn gets a new one. */
function launchKeyOf({ settings, mode }: Pick<SessionState, "settings" | "mode">): string {
  return JSON.stringify([settings, mode === "auto"]);
}
