import type { Feature } from "../app/feature.ts";
import type { WorkerServices } from "../app/services.ts";
import type { AdapterHost } from "../chat/adapter.ts";
import type { Platform } from "../chat/platform.ts";
import { toUserError, UserError } from "../lib/errors.ts";
import { WebAdapter } from "./adapter.ts";
import { DashboardAuth } from "./dashboard-auth.ts";
import type { Listening } from "./server.ts";

interface Options extends Pick<WorkerServices, "config" | "store" | "pools" | "log"> {
  readonly features: readonly Feature[];
  /** The services include the dashboard's platform, so they exist only after the dashboard has been created. */
  getServices(): WorkerServices;
  readonly configFile: string | undefined;
  /** A head that was started for one terminal opens a port only when it is asked for a link. */
  readonly isTemporary: boolean;
}

/** Starts the dashboard's server on first use. Until then no port is open, and the server's code is not loaded. */
export class Dashboard {
  readonly platform: Platform;
  private readonly auth: DashboardAuth;
  private host: AdapterHost | undefined;
  private listening: Promise<Listening> | undefined;

  constructor(private readonly options: Options) {
    const { store, config, pools } = options;
    this.auth = new DashboardAuth(store, config.bot.webui);
    const server = { start: (host: AdapterHost) => this.start(host), stop: () => this.stop() };
    this.platform = { name: "web", access: "owner", adapter: new WebAdapter(store, pools.staged, server) };
  }

  /** Whether a sign-in link is printed automatically when Farhand starts. */
  get isOffered(): boolean {
    return this.options.config.bot.webui.enabled ?? this.options.configFile === undefined;
  }

  /** Creates a one-time link. The token comes after the `#`, so that no proxy logs it and no link preview uses it up. */
  async link(): Promise<string> {
    const { enabled, url } = this.options.config.bot.webui;
    if (enabled === false) {
      throw new UserError("web_disabled", {
        message: "The dashboard is turned off in the config.",
        next: "Remove `enabled: false` under `webui`, then restart Farhand.",
      });
    }
    const { origin } = await this.listen();
    return `${url ? new URL(url).origin : origin}/sign-in#${await this.auth.issueToken()}`;
  }

  private async start(host: AdapterHost): Promise<void> {
    const { config, store, isTemporary, log } = this.options;
    this.host = host;
    if (isTemporary) return;
    // Unless the config decides, the server starts if any browser is still signed in.
    const shouldListen = config.bot.webui.enabled ?? (await store.signIns.browser()) !== undefined;
    if (!shouldListen) return;
    await this.listen().catch((error: unknown) => log.error(toUserError(error).message));
  }

  private async stop(): Promise<void> {
    const server = await this.listening?.catch(() => undefined);
    await server?.close();
  }

  private listen(): Promise<Listening> {
    const { host, auth } = this;
    const { features, getServices } = this.options;
    if (!host) throw new Error("the head has not started");
    this.listening ??= import("./server.ts")
      .then(({ listen }) => listen({ services: getServices(), features, host, auth }))
      .catch((error: unknown) => {
        this.listening = undefined;
        throw error;
      });
    return this.listening;
  }
}
