import { GIT_URL } from "@farhand/protocol";
import type { Bots } from "../config/bots.ts";
import { messageOf, toUserError, type UserError } from "../lib/errors.ts";
import { Refusal } from "../machines/daemon-client.ts";
import type { Machine, Machines } from "../machines/machines.ts";
import { identifyBot, type PlatformName } from "../platforms/all.ts";
import { locateProject } from "../sessions/project-folder.ts";
import { TERMINAL_USER } from "./offline.ts";

export interface Check {
  readonly result: "ok" | "warning" | "failure";
  readonly message: string;
  readonly next?: string;
}

export interface CheckCallbacks {
  onProgress(step: string): void;
  /** Asks whether to trust the host key that the error shows. */
  confirmHostKey(question: UserError): Promise<boolean>;
}

/** Enough space for an upgrade, which writes the new executable beside the running one. */
const LOW_DISK_MB = 300;
const MARKS = { ok: "✓", warning: "!", failure: "✗" };

export function describeCheck({ result, message, next }: Check): string {
  return `${MARKS[result]} ${[message, ...(next ? [next] : [])].join("\n").replaceAll("\n", "\n  ")}`;
}

export function toFailedCheck(error: unknown): Check {
  const { message, next } = toUserError(error);
  return { result: "failure", message, next };
}

export async function checkPlatform(name: PlatformName, bots: Bots, machines: Machines): Promise<Check[]> {
  try {
    const bot = await identifyBot(name, bots);
    const checks: Check[] = [{ result: "ok", message: `Connected to ${name} as ${bot.name}` }];
    for (const checkout of bot.checkouts ?? [])
      checks.push(await checkCheckout(checkout, machines).catch(toFailedCheck));
    return checks;
  } catch (error) {
    return [{ result: "failure", message: messageOf(error) }];
  }
}

async function checkCheckout(checkout: Record<"machine" | "path", string>, machines: Machines): Promise<Check> {
  const machine = machines.get(checkout.machine, TERMINAL_USER);
  const path = locateProject(checkout.path, machine.peer.project_path, undefined);
  const place = `${machine.name}:${checkout.path}`;
  try {
    if (!GIT_URL.test(checkout.path)) await machine.call("worktree.list", { path, settings: machine.settings });
    return { result: "ok", message: `${place} is a git checkout` };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return {
      result: "failure",
      message: `${place}: ${error.message}`,
      next: "Clone the repository there, or fix its `path`.",
    };
  }
}

/** Checks a machine's connection, daemon, disk, agents and their logins. It installs the daemon if necessary. */
export async function checkMachine(machine: Machine, machines: Machines, callbacks: CheckCallbacks): Promise<Check[]> {
  try {
    await machine.connect(callbacks.onProgress);
    const { hostname, version, problem, warning, diskFree } = await machine.call("health.check", {});
    const checks: Check[] = [{ result: "ok", message: `Connected to ${hostname}, daemon ${version}` }];
    if (problem)
      checks.push({
        result: "failure",
        message: problem,
        next: `Free some disk space in the home folder on ${machine.name}.`,
      });
    if (warning) checks.push({ result: "warning", message: warning });
    if (diskFree !== undefined) {
      const space = diskFree < 1024 ? `${diskFree} MB` : `${Math.floor(diskFree / 1024)} GB`;
      const message = `${space} free in the home folder`;
      const next = `Free some disk space on ${machine.name}. The journal and upgrades need it.`;
      checks.push(diskFree < LOW_DISK_MB ? { result: "warning", message, next } : { result: "ok", message });
    }
    callbacks.onProgress(`Checking the agents on ${machine.name}…`);
    return [...checks, ...(await checkAgents(machine))];
  } catch (thrown) {
    const error = toUserError(thrown);
    const { host, key } = error.remedy?.args ?? {};
    if (!host || !key) return [toFailedCheck(error)];
    if ((await callbacks.confirmHostKey(error)) && (await machines.trustHostKey(host, key))) {
      return checkMachine(machine, machines, callbacks);
    }
    return [
      {
        ...toFailedCheck(error),
        next: `${error.next}\nTo trust the key, run \`farhand doctor ${machine.name}\` in a terminal, or send /start.`,
      },
    ];
  }
}

async function checkAgents(machine: Machine): Promise<Check[]> {
  const { settings } = machine;
  const { agents } = await machine.call("agent.list", { settings });
  const checks = await Promise.all(
    agents
      .filter(({ installed }) => installed)
      .map(({ name, title }) =>
        machine
          .call("agent.check_login", { cli_type: name, settings })
          .then(
            ({ loggedIn, next }): Check =>
              loggedIn === false
                ? { result: "failure", message: `${title} is not logged in`, next }
                : { result: "ok", message: `${title} is ${loggedIn ? "logged in" : "installed"}` },
            toFailedCheck,
          ),
      ),
  );
  if (checks.length === 0) {
    const titles = new Intl.ListFormat("en-GB", { type: "disjunction" }).format(agents.map(({ title }) => title));
    const next = `Install ${titles} there, and log in. If an agent is not on the PATH, set \`agents.NAME.command\`.`;
    return [{ result: "failure", message: "No agent is installed", next }];
  }
  // One working agent is enough, so failures of the others are only warnings.
  const works = checks.some(({ result }) => result === "ok");
  return checks.map((check) => (works && check.result === "failure" ? { ...check, result: "warning" } : check));
}
