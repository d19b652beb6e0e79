import { VERSION } from "../../lib/version.ts";
import type { DashboardContext, DashboardExtension, FeedFactories } from "../extension.ts";
import type { Sampler } from "../sampler.ts";
import type { Settings } from "../wire.ts";
import { describeMachine, readMachines } from "./machines.ts";
import { createOverviewReader } from "./overview.ts";
import { readSession, readSessions } from "./sessions.ts";

const MAX_AUDIT_ENTRIES = 200;

type FeedFactory = NonNullable<FeedFactories[keyof FeedFactories]>;

/** The core's feeds and the features' feeds, by name. */
export function collectFeeds(extensions: readonly DashboardExtension[], sampler: Sampler): Map<string, FeedFactory> {
  const coreFeeds: FeedFactories = {
    overview: (context) => createOverviewReader(context, extensions),
    sessions: (context, page) => () => readSessions(context, Number(page)),
    session: (context, id) => () => readSession(context, extensions, id),
    machines: (context) => () => readMachines(context, sampler),
    settings: (context) => () => readSettings(context, extensions),
  };
  const featureFeeds = extensions.map(({ feeds }) => feeds ?? {});
  return new Map([coreFeeds, ...featureFeeds].flatMap((feeds) => Object.entries<FeedFactory>(feeds)));
}

async function readSettings(context: DashboardContext, extensions: readonly DashboardExtension[]): Promise<Settings> {
  const settings: Settings = {
    version: VERSION,
    machines: context.fleet.all().map(describeMachine),
    audit: (await context.store.audit.last(MAX_AUDIT_ENTRIES)).toReversed(),
  };
  for (const extension of extensions) Object.assign(settings, await extension.readSettings?.(context));
  return settings;
}
