import { findByEnvironment, type ProcessInfo } from "./process-table.ts";

/** Set for each agent process. The agent's commands leave its process group, but they inherit this variable. */
export const MARKER_VARIABLE = "FARHAND_AGENT_PROCESS";

/** Start times are known only to the system's clock tick. */
const CLOCK_SLACK_MS = 20;
/**
 * Matches the stdout of a command whose output an agent collects: a pipe, a socket, or Claude Code's task output file.
 */
const AGENT_OUTPUT = /^(pipe|socket):|\/tasks\/[^/]+\.output( \(deleted\))?$/;

/**
 * Cleans up after an agent process has exited: its helper processes, orphans of its commands, and the commands of an
 * aborted turn. Killing a night's training run by mistake is far worse than leaving a stray process, so anything that
 * looks like a long job is left running.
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
    // A process whose session leader is alive is either a command that the agent was waiting for, or runs under
    // `setsid` or tmux.
    const isLeftOver =
      each.leader === agentPid || (leader ? isFromAbortedTurn && AGENT_OUTPUT.test(leader.output) : !isJob(each));
    // If the agent's command is a launcher, as npm installs for Codex, the hung process is the launcher's child.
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
    // The process has already exited.
  }
}
