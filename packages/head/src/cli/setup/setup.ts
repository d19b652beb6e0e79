import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { intro, log, outro, select } from "@clack/prompts";
import type { BotIdentity } from "../../chat/platform.ts";
import { lacksEverySecret } from "../../config/bots.ts";
import { describeFinding } from "../../config/load.ts";
import { toUserError, UserError } from "../../lib/errors.ts";
import { expandHome, homeFolder } from "../../lib/paths.ts";
import { hasChatPlatform } from "../../platforms/all.ts";
import { headStatus } from "../../platforms/terminal/socket.ts";
import { loadConfig } from "../../runtime/config.ts";
import { runChat } from "../chat-command.ts";
import { runHead } from "../head-command.ts";
import { answerOrCancel, askYesOrNo } from "../prompts.ts";
import { hasServiceManager, installService } from "../service-command.ts";
import { isInteractive } from "../terminal.ts";
import { addMachines, testMachines } from "./machines.ts";
import { pair } from "./pairing.ts";
import { setUpPlatform } from "./platform.ts";

const CODECAST_CONFIG = "~/.codecast/config.yaml";

export interface SetupOptions {
  readonly config?: string;
  readonly apiRoot?: string;
}

/** Each step saves its answers, so that an interrupted setup can continue from the menu. */
export async function runSetup({ config, apiRoot }: SetupOptions): Promise<number> {
  if (!isInteractive()) {
    const next = "Run it in a terminal, or copy `config.example.yaml` to `~/.farhand/config.yaml` and edit that.";
    throw new UserError("no_terminal", { message: "Setup needs a terminal, because it asks questions.", next });
  }
  const file = config === undefined ? join(homeFolder(), "config.yaml") : resolve(expandHome(config));
  fs.mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  intro("Farhand");
  if (fs.existsSync(file)) return menu(file, apiRoot);
  const isImported = await importFromCodecast(file);
  const loaded = isImported ? loadConfig(file) : undefined;
  if (loaded?.findings.some(({ severity }) => severity === "error")) return menu(file, apiRoot);
  const imported = loaded && validateAndReport(file) ? loaded.config : undefined;
  if (loaded && lacksEverySecret(loaded.config.bot, loaded.findings)) {
    if (!(await askYesOrNo("Paste your bot's token here instead? It is saved in place of the variable.", true))) {
      outro("Export the variable, and run `farhand setup` again.");
      return 0;
    }
  }
  const bot = imported && hasChatPlatform(imported.bot) ? undefined : await setUpPlatform(file, apiRoot);
  const [ready] = await testMachines(
    file,
    Object.keys(imported?.peers ?? {}).length > 0 ? undefined : await addMachines(file, []),
  );
  log.success(`Saved ${file}`);
  return startChatting(file, bot, ready);
}

async function importFromCodecast(file: string): Promise<boolean> {
  const codecastFile = expandHome(CODECAST_CONFIG);
  if (!fs.existsSync(codecastFile) || !(await askYesOrNo(`Import ${CODECAST_CONFIG}?`, true))) return false;
  fs.writeFileSync(file, fs.readFileSync(codecastFile), { mode: 0o600 });
  log.success(
    "Copied. Stop Codecast before you continue, because only one program can use a bot.\ndocs/codecast.md lists what differs.",
  );
  return true;
}

/** Prints the config's warnings and errors, and returns whether it has no errors. */
function validateAndReport(file: string): boolean {
  const { findings } = loadConfig(file);
  for (const finding of findings) log.warn(describeFinding(file, finding));
  return findings.every(({ severity }) => severity !== "error");
}

/** Ends in a chat that works: on the platform if there is one, and otherwise in this terminal. */
async function startChatting(file: string, bot: BotIdentity | undefined, machine = "MACHINE"): Promise<number> {
  const firstCommand = `/start ${machine} ~`;
  if (!hasChatPlatform(loadConfig(file).config.bot)) {
    outro("Opening the chat. Next time, run `farhand` to open it.");
    return runChat(file);
  }
  if ((await headStatus(homeFolder()))?.platforms.length) {
    outro("Farhand is already running. Send /restart in a chat to load the new config.");
    return 0;
  }
  await pair(file, bot);
  if (
    (await hasServiceManager()) &&
    (await askYesOrNo("Keep Farhand running in the background, as a service?", true))
  ) {
    log.success(await installService(file));
    outro(`Send your bot ${firstCommand}`);
    return 0;
  }
  outro(`Send your bot ${firstCommand}\nFarhand runs here until you press Ctrl-C. Run \`farhand\` to start it again.`);
  return runHead(file);
}

async function menu(file: string, apiRoot: string | undefined): Promise<number> {
  let bot: BotIdentity | undefined;
  for (;;) {
    const isUsable = validateAndReport(file);
    const peers = Object.keys(loadConfig(file).config.peers);
    const options = [
      { value: "chat", label: "Open a session in this terminal" },
      { value: "begin", label: "Start the bot, and pair with it" },
      { value: "test", label: "Test the machines" },
      { value: "add", label: "Add machines" },
      { value: "platform", label: "Set up a chat platform" },
      { value: "edit", label: "Edit the config", hint: file },
      { value: "quit", label: "Quit" },
    ].filter(
      ({ value }) =>
        (isUsable || ["edit", "quit"].includes(value)) &&
        (value !== "begin" || hasChatPlatform(loadConfig(file).config.bot)),
    );
    const choice = await answerOrCancel(select({ message: "What do you want to do?", options }));
    if (choice === "begin") return startChatting(file, bot, peers[0]);
    if (choice === "chat" || choice === "quit") {
      outro(choice === "quit" ? "If Farhand is running, send /restart to load your changes." : "");
      return choice === "quit" ? 0 : runChat(file);
    }
    try {
      if (choice === "edit") {
        spawnSync("sh", ["-c", `${process.env.VISUAL || process.env.EDITOR || "vi"} "$1"`, "sh", file], {
          stdio: "inherit",
        });
      } else if (choice === "platform") bot = await setUpPlatform(file, apiRoot);
      else if (choice === "add" || peers.length === 0) await testMachines(file, await addMachines(file, peers));
      else await testMachines(file);
    } catch (thrown) {
      const { code, message, next = "" } = toUserError(thrown);
      if (code !== "cancelled") log.error(`${message}\n${next}`);
    }
  }
}
