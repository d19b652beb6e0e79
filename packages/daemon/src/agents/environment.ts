import type { Environment } from "../host/login-environment.ts";

/** The environment variables that agents start with. They contain keys, so they are never written to disk. */
export class AgentEnvironment {
  private cached: Promise<Environment> | undefined;
  private overrides: Environment = {};

  constructor(private readonly read: () => Promise<Environment>) {
    // Starting a login shell can take a second, so do it before the first session needs the result.
    this.cached = read();
  }

  async get(): Promise<Environment> {
    this.cached ??= this.read();
    return { ...(await this.cached), ...this.overrides };
  }

  /** Drops the cache, so that the variables are read again on next use. */
  invalidate(): void {
    this.cached = undefined;
  }

  /** A head on the same machine passes its own variables, since the daemon outlives the shell that first started it. */
  setOverrides(variables: Environment): void {
    this.overrides = variables;
  }
}
