import { execFileSync } from "node:child_process";

// If logind has KillUserProcesses on, every process of an SSH login is killed at logout, however it is detached.

export const LOGOUT_WARNING =
  "This machine ends your processes at logout, so work stops whenever the connection drops. Run `loginctl enable-linger` on it once. That takes effect the next time the daemon starts.";

const LOGIND = ["org.freedesktop.login1", "/org/freedesktop/login1", "org.freedesktop.login1.Manager"];
const OWN_SCOPE = ["systemd-run", "--user", "--scope", "--quiet"];

/** The command prefix that lets a process survive logout: empty if none is needed, and undefined if none works. */
export function logoutSafePrefix(): string[] | undefined {
  if (
    !process.env.XDG_SESSION_ID ||
    tryCommand("busctl", "get-property", ...LOGIND, "KillUserProcesses") !== "b true"
  ) {
    return [];
  }
  const lingers = tryCommand("loginctl", "show-user", `${process.getuid?.()}`, "--property=Linger") === "Linger=yes";
  return lingers && tryCommand(...OWN_SCOPE, "true") !== undefined ? OWN_SCOPE : undefined;
}

function tryCommand(...command: string[]): string | undefined {
  const [program = "", ...args] = command;
  try {
    return execFileSync(program, args, { encoding: "utf8", stdio: "pipe", timeout: 3000 }).trim();
  } catch {
    return undefined;
  }
}
