import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { type ParsedParams, RpcError } from "@farhand/protocol";
import { SnapshotStores } from "../git/snapshot-store.ts";
import { errorCode, makePrivateFolder } from "../host/files.ts";
import { expandHome } from "../host/paths.ts";
import { copySkills } from "../workspace/skills.ts";
import { recover } from "./recovery.ts";
import { Session, type SessionServices } from "./session.ts";
import { SessionFiles } from "./session-state.ts";

/** An idle agent uses over 100 MB of memory. */
const MAX_IDLE_PROCESSES = 8;

/** All the sessions of this machine. */
export class Sessions {
  private readonly byId = new Map<string, Session>();
  private readonly services: SessionServices;
  private closed = false;

  constructor(
    private readonly folder: string,
    services: Omit<SessionServices, "onIdle" | "snapshotStores">,
  ) {
    const snapshotStores = new SnapshotStores(join(dirname(folder), "snapshots"), services.log);
    this.services = { ...services, snapshotStores, onIdle: () => this.capIdleProcesses() };
  }

  /** Loads the sessions of an earlier daemon. An unreadable session is skipped and left on disk. */
  async load(): Promise<void> {
    makePrivateFolder(this.folder);
    for (const id of fs.readdirSync(this.folder)) {
      try {
        const files = SessionFiles.load(join(this.folder, id));
        if (!files) continue;
        await recover(files, this.services.journal);
        this.byId.set(id, new Session(files, this.services));
      } catch (error) {
        this.services.log.error({ err: error, sessionId: id }, "cannot load a session");
      }
    }
  }

  all(): Session[] {
    return [...this.byId.values()];
  }

  find(id: string): Session | undefined {
    return this.byId.get(id);
  }

  get(id: string): Session {
    const session = this.byId.get(id);
    if (!session) {
      throw new RpcError("session_not_found", "This machine does not have that session.", "Start a new one.");
    }
    return session;
  }

  async create(params: ParsedParams<"session.create">): Promise<{ session: Session; warning?: string }> {
    const { path, mode, model, cli_type: agentName, settings, skills } = params;
    const project = findProject(path);
    const { driver, env } = await this.services.catalog.find(agentName, settings);
    // A failed copy is only a warning, so that a read-only project can still have a session.
    const warning = await copySkills(project, skills, driver, env).then(
      () => undefined,
      (error: unknown) => `The shared skills could not be copied to the project (${errorCode(error) ?? error}).`,
    );
    if (this.closed) throw new RpcError("shutting_down", "The daemon is shutting down.", "Try again in a moment.");
    const id = params.sessionId ?? randomUUID();
    const earlier = this.byId.get(id);
    if (earlier) return { session: earlier };
    const now = Date.now();
    const files = SessionFiles.create(join(this.folder, id), {
      format: 1,
      id,
      path: project,
      cli: agentName,
      mode,
      model: model ?? undefined,
      settings,
      createdAt: now,
      lastActivityAt: now,
      lastTurnFailed: false,
      token: randomUUID(),
      wakeUps: 0,
      grants: [],
      attached: [],
      seen: [],
      queue: [],
      open: [],
      undelivered: [],
    });
    const session = new Session(files, this.services);
    this.byId.set(id, session);
    session.history.warmUp();
    session.prestartAgent().catch((err: unknown) => this.services.log.warn({ err }, "cannot start the agent ahead"));
    return { session, warning };
  }

  async destroy(id: string): Promise<void> {
    const session = this.get(id);
    await session.destroy();
    this.byId.delete(id);
  }

  /** Whether stopping the daemon now would interrupt any work. */
  get isWorking(): boolean {
    return this.all().some((session) => session.isBusy || session.hasBackgroundWork);
  }

  async close(): Promise<void> {
    this.closed = true;
    const message = "The turn was cut short because the Farhand daemon on this machine was stopped.";
    const next = "The conversation is saved. Send a message to continue.";
    await Promise.all(this.all().map((each) => each.close({ type: "error", reason: "daemon_stopped", message, next })));
  }

  private capIdleProcesses(): void {
    this.all()
      .map(({ slot }) => slot)
      .filter((slot) => slot.idleSince !== undefined && !slot.process?.hasBackgroundWork)
      .sort((a, b) => (b.idleSince ?? 0) - (a.idleSince ?? 0))
      .slice(MAX_IDLE_PROCESSES)
      .forEach((slot) => {
        void slot.stop();
      });
  }
}

function findProject(path: string): string {
  const wanted = resolve(homedir(), expandHome(path));
  const refuse = (why: string): RpcError => new RpcError("path_not_found", why, "Choose a folder that you can open.");
  try {
    const real = fs.realpathSync.native(wanted);
    if (!fs.statSync(real).isDirectory()) throw refuse(`${wanted} is a file, not a folder.`);
    fs.accessSync(real, fs.constants.R_OK | fs.constants.X_OK);
    return real;
  } catch (error) {
    if (error instanceof RpcError) throw error;
    if (errorCode(error) === "EACCES") throw refuse(`This account has no permission to open ${wanted}.`);
    throw new RpcError("path_not_found", `There is no folder ${wanted}.`, "Check the path, or create the folder.");
  }
}
