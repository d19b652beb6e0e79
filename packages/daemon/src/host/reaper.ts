import { findByEnvironment, type ProcessInfo } from "./process-table.ts";

/** Set for each agent process. Its commands leave its process group, but they inherit this. */
export const MARKER_VARIABLE = "FARHAND_AGENT_PROCESS";

/** Start times are known only to the system's clock tick. */
const CLOCK_SLACK_MS = 20;
/** How agents collect a command's output: by a pipe or a socket, or in Claude Code's file for the task. */
const AGENT_OUTPUT = /^(pipe|socket):|\/tasks\/[^/]+\.output( \(deleted\))?$/;

/**
 * Cleans up after an agent process that has ended: its helpers, what its commands left lying about, and the commands
 * of a turn that it was cut off in. Ending a night's training by mistake costs far more than leaving a stray, so
 * anything that looks like a job goes on.
 */
export async function reap(marker: string, agentPid: number | undefined, abortedTurnStartedAt?: number): Promise<void> {
  const marked = await findByEnvironment(`${MARKER_VARIABLE}=${marker}`);
  const byPid = new Map(marked.map((each) => [each.pid, each]));
  const isJob = (each: ProcessInfo | undefined): boolean =>
    each !== undefined && (each.expectsHangUp || hasOwnLog(each) || isJob(byPid.get(each.parent)));

  for (const each of marked) {
    const leader = byPid.get(each.leader);
    const isFromAbortedTurn =
      abortedTurnStartedAt !== undefined && each.startedAt >= abortedTurnStartedAt - CLOCK_SLACK_MS;
    // With a live leader it is either a command that the agent was waiting for, or under `setsid` or tmux.
    const isLeftOver =
      each.leader === agentPid || (leader ? isFromAbortedTurn && AGENT_OUTPUT.test(leader.output) : !isJob(each));
    // Where the agent's command is a launcher, as npm's for Codex is, what has hung is the launcher's child.
    const isAgent = abortedTurnStartedAt !== undefined && each.leader === agentPid && AGENT_OUTPUT.test(each.output);
    if (isLeftOver) signal(each.pid, isFromAbortedTurn || isAgent ? "SIGKILL" : "SIGHUP");
  }
}

function hasOwnLog({ output }: ProcessInfo): boolean {
  return !AGENT_OUTPUT.test(output) && output !== "/dev/null";
}

export function signal(pid: number, name: NodeJS.Signals): void {
  try {
    process.kill(pid, name);
  } catch {
    // Already gone.
  }
}
