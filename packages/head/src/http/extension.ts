import type { FastifyInstance, FastifyRequest } from "fastify";
import type { OperationContext } from "../app/operation.ts";
import type { Topic } from "../db/tables.ts";
import type { Fleet } from "../machines/fleet.ts";
import type { Feeds, Overview, Settings } from "./wire.ts";

/** The context of a request from a signed-in browser. Its actor is the owner, who may use every machine. */
export interface DashboardContext extends OperationContext {
  /** For the state of each connection, which operations do not report. */
  readonly fleet: Pick<Fleet, "all" | "byName">;
}

export type FeedReader<Name extends keyof Feeds> = () => Promise<Feeds[Name]>;

/**
 * Each factory is called once for a browser's stream, and the reader that it returns is then polled, so the reader can
 * keep state. `argument` is what follows the colon in the requested feed, such as the id in `session:ID`.
 */
export type FeedFactories = {
  readonly [Name in keyof Feeds]?: (context: DashboardContext, argument: string) => FeedReader<Name>;
};

/** A feature's own fields of the overview. Its `needs` are added to the others. */
export interface OverviewPart extends Partial<Omit<Overview, "sessions" | "sessionCount">> {
  /** Sessions that the feature shows in its own section, and that the session list therefore leaves out. */
  readonly hiddenSessionIds?: readonly string[];
}

/** What a feature adds to the dashboard. It declares the types of its data in its own `wire.ts`, which the page imports. */
export interface DashboardExtension {
  readonly feeds?: FeedFactories;
  /** The feature's topics that make all feeds refresh at once, without waiting for the next poll. */
  readonly topics?: readonly Topic[];
  readOverview?(context: DashboardContext): Promise<OverviewPart>;
  readSettings?(context: DashboardContext): Promise<Partial<Settings>>;
  /** Returns the title of a session that the feature runs itself. People can read such a session but not write to it. */
  findSessionTitle?(context: DashboardContext, sessionId: string): Promise<string | undefined>;
  /** Only a signed-in browser reaches these routes. Import Fastify for its types only, so that it still loads on first use. */
  addRoutes?(app: FastifyInstance, contextOf: (request: FastifyRequest) => DashboardContext): void;
}

declare module "../app/feature.ts" {
  interface Feature {
    readonly dashboard?: DashboardExtension;
  }
}
