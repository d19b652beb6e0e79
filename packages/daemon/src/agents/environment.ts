import type { Environment } from "../host/login-environment.ts";

/** The variables that agents start with. They hold keys, so they are kept in memory only. */
export class AgentEnvironment {
  private cached: Promise<Environment> | undefined;
  private overrides: Environment = {};

  constructor(private readonly read: () => Promise<Environment>) {
    // A login can take a second, which is better spent before the first session.
    this.cached = read();
  }

  async get(): Promise<Environment> {
    this.cached ??= this.read();
    return { ...(await this.cached), ...this.overrides };
  }

  /** Has the variables read again when they are next needed. */
  invalidate(): void {
    this.cached = undefined;
  }

  /** A head on this machine lends its own, since the daemon outlives the shell that first started it. */
  setOverrides(variables: Environment): void {
    this.overrides = variables;
  }
}
