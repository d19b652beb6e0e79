import { execFile } from "node:child_process";
import { LIMITS } from "@farhand/protocol";
import type { AgentCommand } from "./driver.ts";

/** The longest that a failed turn waits to learn the agent's version. */
const VERSION_TIMEOUT_MS = 5000;

/**
 * Runs a subcommand of the agent and returns its stdout. A non-zero exit is an error only without output, since some
 * subcommands answer with their exit code.
 */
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

/** Returns undefined if the agent prints no version. */
export async function versionOf(command: AgentCommand): Promise<string | undefined> {
  const output = await readAgentOutput(command, ["--version"], VERSION_TIMEOUT_MS).catch(() => "");
  return /\d+\.\d+\.\d+[\w.+-]*/.exec(output)?.[0];
}
