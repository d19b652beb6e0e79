import type { Records } from "../../db/records.ts";
import { Usage } from "../../features/usage/repository.ts";
import { Runs } from "../../features/workflows/repository.ts";
import { VERSION } from "../../lib/version.ts";
import type { Fleet } from "../../machines/fleet.ts";
import type { Machine } from "../../machines/machines.ts";
import type { Sampler } from "../sampler.ts";
import type { Feeds, MachineRow, Spent } from "../wire.ts";
import { jobReader, jobRows } from "./jobs.ts";
import { overviewReader, readSession, readSessions } from "./overview.ts";
import { readRun, runRow } from "./runs.ts";

const DAY_MS = 24 * 60 * 60 * 1000;
const DAYS = 30;
const MAX_LISTED = 200;

interface Sources {
  readonly store: Records;
  readonly fleet: Pick<Fleet, "all" | "byName">;
  readonly sampler: Sampler;
}

/** How each feed is read. `about` is the id of its one thing; for sessions, the page; for usage, when the browser's day began. */
export function feedReaders({ store, fleet, sampler }: Sources): {
  [Name in keyof Feeds]: (about: string) => Promise<Feeds[Name]>;
} {
  return {
    overview: overviewReader(store),
    sessions: (page) => readSessions(store, Number(page)),
    session: (id) => readSession(store, id),
    jobs: () => jobRows(store, Date.now() - DAYS * DAY_MS),
    job: jobReader(store, fleet),
    runs: async () =>
      (await store.get(Runs).all())
        .slice(-MAX_LISTED)
        .map((run) => runRow(run))
        .toReversed(),
    run: (id) => readRun(store, id),
    usage: (midnight) => readUsage(store, Number(midnight) || new Date().setHours(0, 0, 0, 0)),
    async machines() {
      // One that another head follows has no link from this one until somebody looks.
      for (const { machine: name } of await store.sessions.active()) {
        const machine = fleet.byName(name);
        if (machine?.state === "idle") machine.connect().catch(() => {});
      }
      return fleet
        .all()
        .map((machine) => ({ ...describe(machine), ...sampler.readingOf(machine.name), problem: machine.problem }));
    },
    settings: async () => ({
      version: VERSION,
      machines: fleet.all().map(describe),
      users: (await store.users.all()).map(({ id, name, is_admin, created_at }) => ({
        id,
        name,
        isAdmin: is_admin === 1,
        since: created_at,
      })),
      audit: (await store.audit.last(MAX_LISTED)).toReversed(),
    }),
  };
}

function describe({ name, state, peer }: Machine): Pick<MachineRow, "name" | "address" | "state"> {
  const overSsh = `${peer.user ? `${peer.user}@` : ""}${peer.host}${peer.port ? `:${peer.port}` : ""}`;
  return { name, state, address: { local: "this machine", http: peer.address ?? "", ssh: overSsh }[peer.transport] };
}

async function readUsage(records: Records, midnight: number): Promise<Feeds["usage"]> {
  const days = Array.from({ length: DAYS }, (_, index) => midnight - (DAYS - 1 - index) * DAY_MS);
  const spent: Spent[] = [];
  for (const day of days) {
    for (const { machine, cli, inputTokens, outputTokens, costUsd, hasUnknownCost } of await records.get(Usage).within({
      since: day,
      until: day + DAY_MS,
    })) {
      spent.push({ day, machine, cli, tokens: inputTokens + outputTokens, costUsd, hasUnknownCost });
    }
  }
  return { days, spent };
}
