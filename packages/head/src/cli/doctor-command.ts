import fs from "node:fs";
import { decodeText } from "@farhand/protocol";
import { LACKS_EVERY_SECRET, lacksEverySecret } from "../config/bots.ts";
import { describeFinding, type LoadedConfig } from "../config/load.ts";
import { describeHolders, platformLease } from "../db/leases.ts";
import { count } from "../lib/format.ts";
import { REPLACED } from "../lib/installation.ts";
import { homeFolder } from "../lib/paths.ts";
import { createRedactor } from "../lib/secrets.ts";
import { BUILD } from "../lib/version.ts";
import type { Fleet } from "../machines/fleet.ts";
import type { Machine } from "../machines/machines.ts";
import { configuredChatApps, configuredPlatforms } from "../platforms/all.ts";
import { headStatus } from "../platforms/terminal/socket.ts";
import type { HeadStatus } from "../platforms/terminal/wire.ts";
import { loadConfig } from "../runtime/config.ts";
import { type Check, checkMachine, checkPlatform, describeCheck, toFailedCheck } from "./checks.ts";
import { TERMINAL_USER, withFleet, withStore } from "./offline.ts";
import { askToTrust } from "./prompts.ts";
import { isInteractive } from "./terminal.ts";

const READABLE_BY_OTHERS = 0o044;

/** Checks everything that a turn depends on, or only the machines in `names`. Returns 1 if any check fails. */
export async function runDoctor(configFile: string | undefined, names: readonly string[]): Promise<number> {
  const loaded = loadConfig(configFile);
  const redact = createRedactor(loaded.secrets);
  let failures = 0;
  const report = (title: string, checks: readonly Check[]): void => {
    failures += checks.filter(({ result }) => result === "failure").length;
    console.log(`${redact([title, ...checks.map(describeCheck)].join("\n").replaceAll("\n", "\n  "))}\n`);
  };
  report("Config", checkFile(loaded));
  const head = await headStatus(homeFolder());
  if (head && head.build !== BUILD) report("Head", [{ result: "warning", ...REPLACED }]);
  const database = failures === 0 ? await checkDatabase(loaded, head) : [];
  if (database.length > 0) report("Database", database);
  if (failures === 0) {
    if (names.length === 0) report("Chat", await checkChat(loaded, head));
    await withFleet(loaded, async (fleet) => {
      const machines =
        names.length > 0 ? names.map((name) => fleet.get(name, TERMINAL_USER)) : await machinesInUse(fleet, loaded);
      for (const machine of machines) {
        const onProgress = (step: string): void => {
          if (isInteractive()) process.stdout.write(`\r\x1b[K${step}\r`);
        };
        const confirmHostKey: typeof askToTrust = async (question) => {
          onProgress("");
          return isInteractive() && askToTrust(question);
        };
        const checks = await checkMachine(machine, fleet, { onProgress, confirmHostKey });
        onProgress("");
        report(machine.name, checks);
      }
      const skipped =
        names.length > 0 ? [] : fleet.list(TERMINAL_USER).filter((machine) => !machines.includes(machine));
      if (skipped.length > 0) {
        console.log(
          `Not in use, so not checked: ${skipped.map(({ name }) => name).join(", ")}. \`farhand doctor NAME\` checks one.\n`,
        );
      }
    });
  }
  console.log(failures === 0 ? "No problems found." : `${count(failures, "problem")} to fix.`);
  return failures === 0 ? 0 : 1;
}

function checkFile({ file, findings, secrets }: LoadedConfig): Check[] {
  if (file === undefined)
    return [{ result: "ok", message: "There is no config file. You need none to chat in a terminal" }];
  const checks = findings.map(
    (finding): Check => ({
      result: finding.severity === "error" ? "failure" : "warning",
      message: describeFinding(file, finding),
    }),
  );
  const stat = fs.statSync(file);
  const text = stat.isFile() && stat.mode & READABLE_BY_OTHERS ? decodeText(fs.readFileSync(file)) : "";
  if (secrets.some((secret) => text.includes(secret.reveal()))) {
    checks.push({
      result: "warning",
      message: "The file contains a secret, and other users can read it",
      next: `Run \`chmod 600 ${file}\`.`,
    });
  }
  return checks.some(({ result }) => result === "failure")
    ? checks
    : [{ result: "ok", message: `${file} is valid` }, ...checks];
}

/** Returns no checks for a healthy SQLite file. */
async function checkDatabase(loaded: LoadedConfig, head: HeadStatus | undefined): Promise<Check[]> {
  if (head?.storeProblem) return [{ result: "failure", ...head.storeProblem }];
  try {
    if (!loaded.config.database) {
      await withStore(loaded, async ({ file }) => file?.verify());
      return [];
    }
    const heads = describeHolders((await withStore(loaded, ({ leases }) => leases.holders())) ?? new Map());
    return ["Connected to PostgreSQL", ...heads].map((message) => ({ result: "ok", message }));
  } catch (error) {
    return [toFailedCheck(error)];
  }
}

async function checkChat(loaded: LoadedConfig, head: HeadStatus | undefined): Promise<Check[]> {
  const {
    config: { bot },
    findings,
  } = loaded;
  if (lacksEverySecret(bot, findings)) return [{ result: "failure", ...LACKS_EVERY_SECRET }];
  const platforms = configuredPlatforms(bot);
  if (platforms.length === 0) {
    return [{ result: "warning", message: "No chat platform is set up", next: "`farhand setup` adds one." }];
  }
  const checks = (
    await withFleet(loaded, (fleet) => Promise.all(platforms.map((name) => checkPlatform(name, bot, fleet))))
  ).flat();
  const hasListedAdmin = platforms.some((name) => bot[name]?.admin_users.length);
  if (
    configuredChatApps(bot).length > 0 &&
    !hasListedAdmin &&
    !(await withStore(loaded, ({ users }) => users.admins()))?.length
  ) {
    checks.push({ result: "warning", message: "The bot has no admin yet", next: "`farhand setup` pairs you with it." });
  }
  const holders = await withStore(loaded, ({ leases }) => leases.holders());
  if (!head?.platforms.length && platforms.every((name) => holders?.has(platformLease(name)))) return checks;
  if (!head?.platforms.length) {
    const next = "Run `farhand head`, or `farhand service install`.";
    return [...checks, { result: "warning", message: "No head is serving the chats", next }];
  }
  const problems = head.platforms.flatMap(({ problem }): Check[] =>
    problem ? [{ result: "failure", message: problem }] : [],
  );
  return [...checks, { result: "ok", message: `The head is running (pid ${head.pid})` }, ...problems];
}

/** A check installs the daemon, so hosts that are only in `~/.ssh/config` are skipped until they have a session. */
async function machinesInUse(fleet: Fleet, loaded: LoadedConfig): Promise<Machine[]> {
  const used = (await withStore(loaded, ({ sessions }) => sessions.all()))?.map(({ machine }) => machine) ?? [];
  return fleet
    .list(TERMINAL_USER)
    .filter(({ name }) => name in loaded.config.peers || name === "local" || used.includes(name));
}
