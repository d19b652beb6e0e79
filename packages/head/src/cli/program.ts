import fs from "node:fs";
import { BUILT_IN_AGENTS, type Mode, TypedMode } from "@farhand/protocol";
import { Command, InvalidArgumentError, Option } from "commander";
import { UserError } from "../lib/errors.ts";
import { closestMatch } from "../lib/format.ts";
import { VERSION } from "../lib/version.ts";
import { addAdminCommands, CONFIG_OPTION } from "./admin-commands.ts";
import { COMPLETE_COMMAND, candidates } from "./completion.ts";
import { HOW_TO_STOP, isInteractive } from "./terminal.ts";
import { addWorkflowCommands } from "./workflow-commands.ts";

// Each command is loaded when it is called, so that no command pays for loading another's libraries.

interface RunFlags extends Readonly<Record<string, string | boolean | undefined>> {
  readonly config?: string;
  readonly cli?: string;
  readonly mode?: Mode;
  readonly model?: string;
}

/** Advice for commands that other programs have and Farhand does not. */
const HINTS_BY_WORD = new Map([
  ["start", "`farhand head` runs the head. A session begins with /start, in `farhand chat` or any other chat."],
  ["stop", HOW_TO_STOP],
  ["restart", "Send /restart in `farhand chat` or any other chat."],
  ["update", "Send /update in `farhand chat` or any other chat."],
  ["version", "`farhand --version` prints the version."],
]);

function unknownWord(word: string, { commands }: Command): UserError {
  const closest = closestMatch(word, ["help", ...commands.map((command) => command.name())]);
  return new UserError("bad_arguments", {
    message: `${word} is neither a command nor a file.`,
    next:
      HINTS_BY_WORD.get(word) ??
      (closest ? `Did you mean \`farhand ${closest}\`?` : "`farhand --help` lists the commands."),
  });
}

/** Reads the command line, and returns the exit code. */
export async function runCommandLine(argv: readonly string[]): Promise<number> {
  let code = 0;
  const program = defineProgram((exitCode) => {
    code = exitCode;
  });
  if (argv[2] === COMPLETE_COMMAND) for (const word of await candidates(program, argv.slice(3))) console.log(word);
  else await program.parseAsync([...argv]);
  return code;
}

export function defineProgram(exitWith: (code: number) => void): Command {
  const program = new Command("farhand")
    .description("Drive coding agents on your own servers from a chat app.")
    .version(VERSION)
    .enablePositionalOptions()
    .helpCommand(true)
    .showHelpAfterError("`farhand --help` lists the commands and their options.")
    .exitOverride((error) => process.exit(error.exitCode === 0 ? 0 : 2));

  program
    .argument(
      "[file]",
      "a config file. Runs the head, or opens the chat if this is a terminal and no chat platform is set up",
    )
    .addOption(new Option(...CONFIG_OPTION).hideHelp())
    .action(async (file: string | undefined, { config }: { config?: string }) => {
      if (file && !/[./]/.test(file) && !fs.existsSync(file)) throw unknownWord(file, program);
      const [{ loadConfig }, { hasChatPlatform }, { runChat }] = await Promise.all([
        import("../runtime/config.ts"),
        import("../platforms/all.ts"),
        import("./chat-command.ts"),
      ]);
      const loaded = loadConfig(file ?? config);
      const opensChat = isInteractive() && !hasChatPlatform(loaded.config.bot);
      const run = opensChat ? runChat : (await import("./head-command.ts")).runHead;
      exitWith(await run(file ?? config));
    });

  program
    .command("head")
    .description("run the head in the foreground")
    .option(...CONFIG_OPTION)
    .action(async ({ config }: { config?: string }) => {
      exitWith(await (await import("./head-command.ts")).runHead(config));
    });

  program
    .command("chat")
    .description("chat in this terminal; with piped input, each line is a message")
    .option(...CONFIG_OPTION)
    .action(async ({ config }: { config?: string }) => {
      exitWith(await (await import("./chat-command.ts")).runChat(config));
    });

  program
    .command("web")
    .description("print a sign-in link to the dashboard; start a head if none is running")
    .option("--sign-out", "sign every browser out instead")
    .option(...CONFIG_OPTION)
    .action(async (options: { config?: string; signOut?: boolean }) => {
      exitWith(await (await import("./web-command.ts")).runWeb(options));
    });

  const run = program
    .command("run")
    .description("run one turn and print the answer")
    .argument("<machine>")
    .argument("<path>")
    .argument("<prompt...>", "- reads it from standard input")
    .option("--cli <agent>", "the agent; by default the first one installed")
    .option("--mode <mode>", "auto, code, plan or ask", readMode)
    .option("--model <model>")
    .option("--worktree", "work in a new git worktree, on its own branch")
    .option("--json", "print the outcome as JSON")
    .option(...CONFIG_OPTION)
    .action(async (machine: string, path: string, words: string[], flags: RunFlags) => {
      const cli = flags.cli ?? BUILT_IN_AGENTS.find((agent) => flags[agent]);
      const start = {
        machine,
        path,
        cli,
        mode: flags.mode,
        model: flags.model,
        inWorktree: flags.worktree === true,
      };
      const { runTurn } = await import("./run-command.ts");
      exitWith(await runTurn({ configFile: flags.config, start, prompt: words.join(" "), json: flags.json === true }));
    });
  for (const agent of BUILT_IN_AGENTS) run.addOption(new Option(`--${agent}`).hideHelp());

  addWorkflowCommands(program, exitWith);
  addAdminCommands(program, exitWith);

  const config = program.command("config").description("check a config, or print its schema");
  config
    .command("schema")
    .description("print the JSON Schema, for an editor")
    .action(async () => console.log(JSON.stringify((await import("../runtime/config.ts")).configSchema(), null, 2)));
  config
    .command("check")
    .description("check a config and print its settings, with secrets masked")
    .argument("[file]")
    .option("--json", "print the findings and the settings as JSON")
    .addOption(new Option(...CONFIG_OPTION).hideHelp())
    .action(async (file: string | undefined, { json = false, config }: { json?: boolean; config?: string }) => {
      exitWith((await import("./config-command.ts")).checkConfig(file ?? config, json));
    });

  program
    .command("build-daemon")
    .description("build the daemon as one executable")
    .option("--target <target>", "such as linux-arm64; by default this machine's")
    .option("--out <file>", "by default ./farhand-daemon")
    .action(async (options: { target?: string; out?: string }) => {
      exitWith(await (await import("./build-command.ts")).buildDaemon(options));
    });

  return program;
}

function readMode(typed: string): Mode {
  const mode = TypedMode.safeParse(typed).data;
  if (mode) return mode;
  throw new InvalidArgumentError("Use auto, code, plan or ask.");
}
