import { spawnSync } from "node:child_process";
import { Argument, type Command, InvalidArgumentError } from "commander";
import { bundledFile } from "../lib/paths.ts";
import { COMPLETION_SCRIPTS } from "./completion.ts";
import type { ListOptions } from "./list-commands.ts";
import type { SetupOptions } from "./setup/setup.ts";

export const CONFIG_OPTION = [
  "-c, --config <file>",
  "use this config instead of $FARHAND_HOME/config.yaml or ./config.yaml",
] as const;

/** Declares the commands that set up and administer Farhand. `exitWith` receives each command's exit code. */
export function addAdminCommands(program: Command, exitWith: (code: number) => void): void {
  program
    .command("setup")
    .alias("tui")
    .description("set up a chat platform and machines, step by step")
    .option(...CONFIG_OPTION)
    .option("--api-root <url>", "the address of another API server for the platform")
    .action(async (options: SetupOptions) => exitWith(await (await import("./setup/setup.ts")).runSetup(options)));

  program
    .command("doctor")
    .description("check the config, the bots and the machines")
    .argument("[machine...]", "check only these machines")
    .option(...CONFIG_OPTION)
    .action(async (names: string[], { config }: { config?: string }) =>
      exitWith(await (await import("./doctor-command.ts")).runDoctor(config, names)),
    );

  for (const [name, description, print] of [
    ["status", "show whether the head is running", "printStatus"],
    ["peers", "list the machines", "printPeers"],
    ["sessions", "list the sessions", "printSessions"],
  ] as const) {
    program
      .command(name)
      .description(description)
      .option("--json", "print it as JSON")
      .option(...CONFIG_OPTION)
      .action(async (options: ListOptions) => exitWith(await (await import("./list-commands.ts"))[print](options)));
  }

  program
    .command("audit")
    .description("show who approved and changed what")
    .option("-n, --last <count>", "how many entries to show", readCount, 50)
    .option("--json", "print it as JSON")
    .option(...CONFIG_OPTION)
    .action(async (options: ListOptions & { last: number }) =>
      exitWith(await (await import("./list-commands.ts")).printAudit(options)),
    );

  const service = program.command("service").description("run the head under systemd or launchd");
  service
    .command("install")
    .description("install and start the service, with this shell's variables")
    .option(...CONFIG_OPTION)
    .action(async ({ config }: { config?: string }) =>
      console.log(await (await import("./service-command.ts")).installService(config)),
    );
  service
    .command("uninstall")
    .description("stop and remove the service")
    .action(async () => console.log(await (await import("./service-command.ts")).uninstallService()));

  const db = program.command("db").description("back up or restore the store, or move it to PostgreSQL");
  db.command("backup")
    .description("copy the SQLite store to a file, also while the head is running")
    .argument("[path]", "a new file, or a folder; by default this folder")
    .option(...CONFIG_OPTION)
    .action(async (path: string | undefined, { config }: { config?: string }) =>
      console.log(await (await import("./backup-commands.ts")).backUpDatabase(config, path)),
    );
  db.command("restore")
    .description("replace the store with a backup, and keep a copy of the old store")
    .argument("<file>")
    .option(...CONFIG_OPTION)
    .action(async (file: string, { config }: { config?: string }) =>
      console.log(await (await import("./backup-commands.ts")).restoreDatabase(config, file)),
    );
  db.command("copy")
    .description("copy this home's SQLite store to the config's `database`")
    .option(...CONFIG_OPTION)
    .action(async ({ config }: { config?: string }) =>
      console.log(await (await import("./db-command.ts")).copyDatabase(config)),
    );

  const token = program.command("token").description("manage the tokens of this machine's daemon, for transport: http");
  for (const [usage, description] of [
    ["generate [name]", "create a token and print it"],
    ["list", "list the names of the tokens"],
    ["revoke <name>", "revoke a token"],
  ] as const) {
    const command = token.command(usage).description(description);
    command.action(() => {
      const args = [bundledFile("daemon.cjs"), "token", command.name(), "--", ...command.args];
      exitWith(spawnSync(process.execPath, args, { stdio: "inherit" }).status ?? 1);
    });
  }

  program
    .command("uninstall")
    .description("remove the daemon and its sessions from a machine")
    .argument("<machine>")
    .option("-y, --yes", "do not ask for confirmation")
    .option(...CONFIG_OPTION)
    .action(async (name: string, options: { config?: string; yes?: boolean }) =>
      exitWith(await (await import("./uninstall-command.ts")).uninstall(name, options)),
    );

  program
    .command("completion")
    .description("print a tab-completion script for a shell")
    .addArgument(new Argument("<shell>").choices(Object.keys(COMPLETION_SCRIPTS)))
    .action((shell: string) => console.log(COMPLETION_SCRIPTS[shell]));
}

function readCount(typed: string): number {
  if (/^[1-9]\d{0,14}$/.test(typed)) return Number(typed);
  throw new InvalidArgumentError("Use a whole number above 0.");
}
