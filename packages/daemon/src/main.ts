import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { BUILD, VERSION } from "./build.ts";
import { removeUnusedExecutables } from "./host/executables.ts";
import { makePrivateFolder } from "./host/files.ts";
import { claimInstance, runningInstance } from "./host/instance.ts";
import { EXIT_ALREADY_RUNNING, ensureRunning } from "./host/launcher.ts";
import { expandHome, homeFolder, stateFolder } from "./host/paths.ts";

// `start` runs on every connection, so modules that only other commands need are imported lazily.

const USAGE = `Usage: farhand-daemon <command> [options]

Commands:
  serve                  Run the daemon in the foreground
  start                  Run it in the background unless it is running, and print its address
  token generate [NAME]  Create a token for the TCP port; also: token list, token revoke NAME
  uninstall --yes        Stop the daemon, and remove its sessions and installed files
  bridge                 Serve the daemon's socket over standard input and output (used by Farhand)

Options:
  --socket PATH          Listen at PATH instead of in a new private folder
  --port N               Also listen on TCP, for clients with a token; 0 picks a free port
  --bind ADDRESS         The default is 127.0.0.1. Any address other than loopback uses TLS
  --tls                  Use TLS on loopback too
  --login-env            Give agents the variables of an interactive login
  --log-file PATH        With start: where the log goes
  --no-port              Ignore the port in DAEMON_PORT and daemon.yaml
  --version, --help

State is kept under $FARHAND_HOME, by default ~/.farhand.`;

const OPTIONS = {
  socket: { type: "string" },
  port: { type: "string" },
  bind: { type: "string" },
  tls: { type: "boolean" },
  "no-port": { type: "boolean" },
  "login-env": { type: "boolean" },
  "log-file": { type: "string" },
  "dies-at-logout": { type: "boolean" },
  yes: { type: "boolean" },
  version: { type: "boolean" },
  help: { type: "boolean", short: "h" },
} as const;
type Options = ReturnType<typeof parseArgs<{ options: typeof OPTIONS }>>["values"];

const absolutePath = (path: string | undefined): string | undefined => path && resolve(expandHome(path));

async function main(): Promise<number> {
  // The remaining arguments are the agent's command line, which the running daemon parses.
  const [verb, folder, ...toolArgs] = process.argv.slice(2);
  if (verb === "tool" && folder) return (await import("./tool/client.ts")).callTool(folder, toolArgs);
  const { values, positionals } = parseArgs({ allowPositionals: true, options: OPTIONS });
  const command = positionals.join(" ");
  if (values.version || values.help) console.log(values.version ? `${VERSION} (${BUILD})` : USAGE);
  else if (command === "start") await start(values);
  else if (command === "serve") return serveHere(values);
  else if (command === "bridge") await (await import("./host/bridge.ts")).bridge(stateFolder());
  else if (command === "uninstall") await uninstallHere(values);
  else {
    const [first, ...rest] = positionals;
    if (first === "token" && (await import("./network/token-command.ts")).runTokenCommand(rest)) return 0;
    console.error(USAGE);
    return 2;
  }
  return 0;
}

async function start({ "log-file": logFile, ...options }: Options): Promise<void> {
  const serveArgs = Object.entries({ ...options, socket: absolutePath(options.socket) }).flatMap(([name, value]) =>
    value === undefined ? [] : [value === true ? `--${name}` : `--${name}=${value}`],
  );
  const running = runningInstance(stateFolder());
  if (running && options.port !== undefined) {
    throw new Error(
      `A daemon is already running here, so no port was opened. Stop it first (pid ${running.process.pid}).`,
    );
  }
  console.log(JSON.stringify(await ensureRunning(stateFolder(), serveArgs, absolutePath(logFile))));
  removeUnusedExecutables(stateFolder(), { includeCurrent: false });
}

async function uninstallHere({ yes }: Options): Promise<void> {
  if (!yes) {
    throw new Error("This stops the daemon and any running turn, and deletes its sessions. Add --yes to continue.");
  }
  await (await import("./host/uninstall.ts")).uninstall(stateFolder());
  console.log(`Removed the daemon and its sessions. Any tokens and certificate are still in ${homeFolder()}.`);
}

async function serveHere(options: Options): Promise<number> {
  const { port, bind, tls } = options;
  const network = options["no-port"]
    ? undefined
    : (await import("./network/settings.ts")).readNetworkSettings({ port, bind, tls: tls ? "true" : undefined });
  if ((bind || tls) && network?.port === undefined) throw new Error("--bind and --tls need a --port.");
  const folder = stateFolder();
  makePrivateFolder(folder);
  const outcome = claimInstance(folder);
  if ("running" in outcome) {
    const { process: other, socket: address = "a socket that it is still opening" } = outcome.running;
    console.error(`A daemon is already running here (pid ${other.pid}), on ${address}.`);
    console.error("Use that one, or set FARHAND_HOME to another folder.");
    return EXIT_ALREADY_RUNNING;
  }
  const { serve } = await import("./serve.ts");
  await serve(folder, outcome.claim, {
    socket: absolutePath(options.socket),
    loginEnvironment: options["login-env"] === true,
    diesAtLogout: options["dies-at-logout"] === true,
    network,
  });
  return 0;
}

main().then(
  (code) => process.exit(code),
  (error: unknown) => {
    console.error(error instanceof Error ? error.message : error);
    process.exit(1);
  },
);
