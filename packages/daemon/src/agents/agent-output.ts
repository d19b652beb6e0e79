import { execFile } from "node:child_process";
import { LIMITS } from "@farhand/protocol";
import type { AgentCommand } from "./driver.ts";

/** A failed turn waits this long at most for the version. */
const VERSION_TIMEOUT_MS = 5000;

/** What one of an agent's own commands prints. It fails only if it has printed nothing, as an exit code can be its answer. */
export function readAgentOutput(
  { executable, args, cwd, env }: AgentCommand,
  ownArgs: readonly string[],
  timeout: number = LIMITS.agentQueryMs,
): Promise<string> {
  const options = { cwd, env, timeout, killSignal: "SIGKILL" } as const;
  return new Promise((resolve, reject) => {
    execFile(executable, [...args, ...ownArgs], options, (error, stdout) =>
      error && stdout === "" ? reject(error) : resolve(stdout),
    ).stdin?.end();
  });
}

/** Returns nothing for an agent that does not tell. */
export async function versionOf(command: AgentCommand): Promise<string | undefined> {
  const output = await readAgentOutput(command, ["--version"], VERSION_TIMEOUT_MS).catch(() => "");
  return /\d+\.\d+\.\d+[\w.+-]*/.exec(output)?.[0];
}
