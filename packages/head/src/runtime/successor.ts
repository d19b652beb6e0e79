import { spawn } from "node:child_process";
import { once } from "node:events";

const SUCCESSOR_VARIABLE = "FARHAND_IS_SUCCESSOR";
const RESTART_EXIT_CODE = 75;

/**
 * Runs the same command line on the new code, and returns its exit code. Node 20 cannot replace a process, so this
 * process stays as the parent: if it exited, a terminal, a container or systemd would think that the head had ended.
 * At a later update the child exits with a special code and this process starts the next, so no chain builds up.
 */
export async function handOverToSuccessor(): Promise<number> {
  if (process.env[SUCCESSOR_VARIABLE] === String(process.ppid)) return RESTART_EXIT_CODE;
  for (;;) {
    const env = { ...process.env, [SUCCESSOR_VARIABLE]: String(process.pid) };
    const successor = spawn(process.execPath, process.argv.slice(1), { stdio: "inherit", env });
    process.removeAllListeners("SIGINT").on("SIGINT", () => successor.kill("SIGINT"));
    process.removeAllListeners("SIGTERM").on("SIGTERM", () => successor.kill());
    const [code] = (await once(successor, "exit")) as [number | null];
    if (code !== RESTART_EXIT_CODE) return code ?? 1;
  }
}
