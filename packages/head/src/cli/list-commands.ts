import { showHidden } from "../chat/reply.ts";
import type { PeerConfig } from "../config/peers.ts";
import { describeHolders } from "../db/leases.ts";
import type { Store } from "../db/store.ts";
import { count, duration } from "../lib/format.ts";
import { REPLACED } from "../lib/installation.ts";
import { homeFolder } from "../lib/paths.ts";
import { BUILD } from "../lib/version.ts";
import { headStatus } from "../platforms/terminal/socket.ts";
import type { HeadStatus } from "../platforms/terminal/wire.ts";
import { describeActivity, placeOf } from "../sessions/describe.ts";
import { type SessionWithActivity, withActivity } from "../sessions/lookups.ts";
import { requireValidConfig } from "./head-options.ts";
import { configInUse, withFleet, withStore } from "./offline.ts";
import { printListing } from "./terminal.ts";

// These commands read the store and ask the running head, if there is one. None of them connects to a machine.

export interface ListOptions {
  readonly config?: string;
  readonly json?: boolean;
}

export async function printStatus({ config, json = false }: ListOptions): Promise<number> {
  const head = await headStatus(homeFolder());
  const stored = await withStore(await configInUse(config), async (store) => ({
    sessions: await sessionsIn(store),
    leaseHolders: await store.leases.holders(),
  }));
  const sessions = stored?.sessions ?? [];
  const leaseHolders = stored?.leaseHolders ?? new Map<string, string>();
  const working = sessions.filter(({ activity }) => activity.state !== "idle").length;
  const isOutOfDate = !head && leaseHolders.size === 0 && working > 0;

  const rows = head ? describeHead(head) : [["Head", "not running"]];
  rows.push(["Sessions", `${sessions.length}, ${working} working${isOutOfDate ? " when the head stopped" : ""}`]);
  for (const line of describeHolders(leaseHolders)) rows.push(["Shared", line]);
  const status = {
    running: head !== undefined,
    ...head,
    sessions: sessions.length,
    working,
    // Release 0.1.0 gave the leases this name in its JSON.
    duties: leaseHolders.size > 0 ? Object.fromEntries(leaseHolders) : undefined,
  };
  printListing(json, status, rows);
  return 0;
}

function describeHead(head: HeadStatus): string[][] {
  const rows = [["Head", `running, version ${head.version}, pid ${head.pid}, up ${duration(head.uptimeMs)}`]];
  if (head.build !== BUILD) rows.push(["", `${REPLACED.message} ${REPLACED.next}`]);
  if (head.storeProblem) rows.push(["Database", `${head.storeProblem.message} ${head.storeProblem.next ?? ""}`]);
  rows.push(["Config", head.configFile ?? "none"]);
  for (const { name, problem, lastContactAt } of head.platforms) {
    rows.push([name, problem ?? (lastContactAt ? "connected" : "connecting")]);
  }
  const connected = head.machines.filter(({ state }) => state === "connected").map(({ name }) => name);
  rows.push(["Machines", connected.length > 0 ? `connected to ${connected.join(", ")}` : "none connected"]);
  return rows;
}

export async function printPeers({ config, json = false }: ListOptions): Promise<number> {
  const head = await headStatus(homeFolder());
  const loaded = requireValidConfig(await configInUse(config));
  const sessions = (await withStore(loaded, sessionsIn)) ?? [];
  const peers = await withFleet(loaded, async (fleet) =>
    fleet.all().map(({ name, peer }) => ({
      name,
      transport: peer.transport,
      address: addressOf(peer),
      state: head?.machines.find((machine) => machine.name === name)?.state ?? "idle",
      sessions: sessions.filter(({ machine }) => machine === name).length,
    })),
  );
  const rows = peers.map((peer) => [
    peer.name,
    peer.transport,
    peer.address ?? "",
    peer.state === "idle" ? "not connected" : peer.state,
    count(peer.sessions, "session"),
  ]);
  printListing(json, peers, rows);
  return 0;
}

export async function printSessions({ config, json = false }: ListOptions): Promise<number> {
  const sessions = (await withStore(await configInUse(config), sessionsIn)) ?? [];
  const listed = sessions.map(({ id, name, machine, path, cli, mode, model, activity, attached, chat, used_at }) => ({
    id,
    name,
    machine,
    path,
    cli,
    mode,
    model,
    ...activity,
    chat: attached ? chat : null,
    usedAt: new Date(used_at).toISOString(),
  }));
  const rows = sessions.map(({ name, machine, path, cli, activity, used_at }) => [
    name,
    showHidden(placeOf({ machine, path })),
    cli,
    describeActivity(activity),
    `${duration(Date.now() - used_at)} ago`,
  ]);
  printListing(json, listed, rows.length > 0 ? rows : [["There are no sessions."]]);
  return 0;
}

export async function printAudit({ config, json = false, last }: ListOptions & { last: number }): Promise<number> {
  const entries = (await withStore(await configInUse(config), ({ audit }) => audit.last(last))) ?? [];
  // Quoting as JSON keeps a line break in a name or a command from faking an entry.
  const quoted = (value: unknown): string => showHidden(JSON.stringify(value));
  const rows = entries.map(({ at, user, userName, action, outcome, details }) => [
    at.replace(/\.\d+/, ""),
    `${user} ${quoted(userName)}`,
    action,
    outcome,
    quoted(details),
  ]);
  printListing(json, entries, rows.length > 0 ? rows : [["The audit log is empty."]]);
  return 0;
}

async function sessionsIn(store: Store): Promise<SessionWithActivity[]> {
  return withActivity(store, await store.sessions.all());
}

function addressOf({ transport, address, user, host, port }: PeerConfig): string | null {
  if (transport !== "ssh") return address ?? null;
  return `${user ? `${user}@` : ""}${host}${port ? `:${port}` : ""}`;
}
