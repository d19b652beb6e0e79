import type { Machine } from "../../machines/machines.ts";
import type { DashboardContext } from "../extension.ts";
import type { Sampler } from "../sampler.ts";
import type { MachineRow } from "../wire.ts";

export async function readMachines({ store, fleet }: DashboardContext, sampler: Sampler): Promise<MachineRow[]> {
  // When another head follows a machine, this head has no connection to it until somebody opens the overview.
  for (const session of await store.sessions.active()) {
    const machine = fleet.byName(session.machine);
    if (machine?.state === "idle") machine.connect().catch(() => {});
  }
  return fleet.all().map((machine) => ({
    ...describeMachine(machine),
    ...sampler.readingOf(machine.name),
    problem: machine.problem,
  }));
}

export function describeMachine({ name, state, peer }: Machine): Pick<MachineRow, "name" | "address" | "state"> {
  return { name, state, address: addressOf(peer) };
}

function addressOf({ transport, address, user, host, port }: Machine["peer"]): string {
  switch (transport) {
    case "local":
      return "this machine";
    case "http":
      return address ?? "";
    case "ssh":
      return `${user ? `${user}@` : ""}${host}${port ? `:${port}` : ""}`;
  }
}
