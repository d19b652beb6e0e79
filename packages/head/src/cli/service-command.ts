import fs from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { decodeText } from "@farhand/protocol";
import { LACKS_EVERY_SECRET, lacksEverySecret } from "../config/bots.ts";
import { variablesIn } from "../config/mapping.ts";
import { messageOf, UserError } from "../lib/errors.ts";
import { homeFolder, packageRoot } from "../lib/paths.ts";
import { runProgram } from "../lib/programs.ts";
import { headStatus } from "../platforms/terminal/socket.ts";
import { loadConfig } from "../runtime/config.ts";
import {
  LAUNCHD_LABEL,
  launchdAgent,
  type Service,
  systemdEnvironment,
  systemdUnit,
} from "../runtime/service-files.ts";
import { requireValidConfig } from "./head-options.ts";

/** A service starts with none of the shell's variables. These, and those that the config names, are saved for it. */
const SAVED_VARIABLE =
  /^(PATH|SHELL|LANG|SSH_AUTH_SOCK|KRB5CCNAME|NODE_EXTRA_CA_CERTS|XDG_CACHE_HOME|(HTTPS?|NO)_PROXY)$/i;
/** A path such as ssh-agent's socket. launchd creates it at each login and passes it to the service, so it is not saved. */
const LAUNCHD_PATH = /\/com\.apple\.launchd\./;
const START_TIMEOUT_MS = 20_000;
const POLL_MS = 200;
const UNIT = "farhand.service";

const isMac = process.platform === "darwin";
const envFile = (): string => join(homeFolder(), "service.env");
const serviceFile = (): string =>
  isMac
    ? join(homedir(), "Library", "LaunchAgents", `${LAUNCHD_LABEL}.plist`)
    : join(process.env.XDG_CONFIG_HOME || join(homedir(), ".config"), "systemd", "user", UNIT);
const launchdDomain = (): string => `gui/${process.getuid?.()}`;
const systemctl = (...args: string[]): Promise<string> => runProgram("systemctl", ["--user", ...args]);
const succeeds = (work: Promise<unknown>): Promise<boolean> =>
  work.then(
    () => true,
    () => false,
  );

export function hasServiceManager(): Promise<boolean> {
  return succeeds(isMac ? runProgram("launchctl", ["print", launchdDomain()]) : systemctl("show-environment"));
}

/** Returns the message to print. */
export async function installService(configFile: string | undefined): Promise<string> {
  const { file, config, findings } = requireValidConfig(loadConfig(configFile));
  if (lacksEverySecret(config.bot, findings)) throw new UserError("config_invalid", LACKS_EVERY_SECRET);
  const service = describeService(file);
  const earlier = await headStatus(homeFolder());
  if (!(await hasServiceManager())) {
    const message = `This account has no ${isMac ? "launchd session" : "systemd user manager"} here.`;
    throw new UserError("no_service_manager", { message, next: "Run `farhand head` under tmux or nohup instead." });
  }
  writePrivately(serviceFile(), isMac ? launchdAgent(service) : systemdUnit(service));
  try {
    if (isMac) {
      await succeeds(runProgram("launchctl", ["bootout", `${launchdDomain()}/${LAUNCHD_LABEL}`]));
      await runProgram("launchctl", ["bootstrap", launchdDomain(), serviceFile()]);
    } else {
      writePrivately(service.envFile, systemdEnvironment(service));
      for (const args of [["daemon-reload"], ["enable", UNIT], ["restart", UNIT]]) await systemctl(...args);
    }
  } catch (cause) {
    const message = `The service was written to ${serviceFile()}, but it did not start: ${messageOf(cause)}`;
    throw new UserError("service_failed", {
      message,
      next: "Fix that and run `farhand service install` again.",
      cause,
    });
  }
  const log = `Its log: \`${isMac ? service.logFile : "journalctl --user -u farhand"}\`.`;
  const pid = await waitForNewHead(earlier?.pid);
  if (pid === undefined) {
    throw new UserError("service_failed", {
      message: "The service is installed, but its head does not answer.",
      next: log,
    });
  }
  if (pid === earlier?.pid) return `The service is installed. It takes over when you stop the head with pid ${pid}.`;
  if (isMac) return `The head now runs whenever you are logged in. ${log}`;
  const when = (await succeeds(runProgram("loginctl", ["--no-ask-password", "enable-linger"])))
    ? "whenever this computer is on"
    : "while you are logged in. To keep it running after you log out, run `sudo loginctl enable-linger $USER`";
  return `The head now runs ${when}. ${log}`;
}

/** Waits until a head other than `earlierPid` answers, or until the time-out. Returns the pid of the head that answers. */
async function waitForNewHead(earlierPid: number | undefined): Promise<number | undefined> {
  const deadline = performance.now() + START_TIMEOUT_MS;
  for (;;) {
    const pid = (await headStatus(homeFolder()))?.pid;
    if ((pid !== undefined && pid !== earlierPid) || performance.now() > deadline) return pid;
    await sleep(POLL_MS);
  }
}

export async function uninstallService(): Promise<string> {
  if (!fs.existsSync(serviceFile())) return "The service is not installed.";
  if (isMac) await succeeds(runProgram("launchctl", ["bootout", `${launchdDomain()}/${LAUNCHD_LABEL}`]));
  else if (await hasServiceManager()) await systemctl("disable", "--now", UNIT);
  for (const file of [serviceFile(), envFile()]) fs.rmSync(file, { force: true });
  if (!isMac) await succeeds(systemctl("daemon-reload"));
  return "The service is removed. Work on the machines goes on.";
}

function describeService(configFile: string | undefined): Service {
  const named = configFile ? variablesIn(decodeText(fs.readFileSync(configFile))) : [];
  const kept = Object.entries(process.env).flatMap(([name, value]): [string, string][] =>
    value && !LAUNCHD_PATH.test(value) && (SAVED_VARIABLE.test(name) || named.includes(name)) ? [[name, value]] : [],
  );
  return {
    command: [
      process.execPath,
      join(packageRoot(), "bin", "farhand.js"),
      "head",
      ...(configFile ? ["--config", configFile] : []),
    ],
    env: { ...Object.fromEntries(kept), FARHAND_HOME: homeFolder() },
    envFile: envFile(),
    logFile: join(homeFolder(), "head.log"),
  };
}

function writePrivately(file: string, content: string): void {
  fs.mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  fs.rmSync(file, { force: true });
  fs.writeFileSync(file, content, { mode: 0o600 });
}
