import type { Result } from "@farhand/protocol";
import { BUILT_IN_AGENTS } from "@farhand/protocol";
import type { Machine } from "../machines/machines.ts";

export type InstalledAgents = Result<"agent.list">["agents"];

export async function agentsOn(machine: Machine): Promise<InstalledAgents> {
  return (await machine.call("agent.list", { settings: machine.settings })).agents;
}

/** With none installed, this names the first built-in agent, so that the daemon's refusal says how to install it. */
export function defaultAgent(agents: InstalledAgents): string {
  return agents.find(({ installed }) => installed)?.name ?? BUILT_IN_AGENTS[0];
}
