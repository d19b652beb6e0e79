import type { Command } from "commander";
import type { Args } from "../lib/invocation.ts";
import { CONFIG_OPTION } from "./admin-commands.ts";

type Flags = Readonly<Record<string, string | undefined>>;

const ON_A_RUN = {
  show: "print how a run stands",
  resume: "follow a run here, and try again what broke or was cancelled",
  cancel: "end a run, and keep its worktree",
};
const ON_ITS_WORKTREE = {
  merge: ["merge a run's work", "even if it has not passed"],
  discard: ["remove a run's worktree and branch", "even if work is lost with it"],
} as const;
const AT_A_GATE = {
  approve: "let a run through its gate, and follow it",
  revise: "send a run back from its gate with a note, and follow it",
  reject: "end a run at its gate",
};

export function addWorkflowCommands(program: Command, exitWith: (code: number) => void): void {
  const workflow = program.command("workflow").description("hand over a whole task, in checked stages");
  const add = (name: string, description: string): Command =>
    workflow
      .command(name)
      .description(description)
      .option(...CONFIG_OPTION);
  const send = async ({ config, yes }: Flags, args: Args): Promise<void> =>
    exitWith(
      await (await import("./workflow-client.ts")).sendToWorkflow({
        configFile: config,
        args,
        confirms: yes !== undefined,
      }),
    );

  add("run", "begin a run, and follow it to its next gate or its end")
    .argument("<workflow>")
    .argument("<machine>")
    .argument("<path>")
    .argument("<task...>", "- reads it from standard input")
    .option("--check <command>", "what must pass; by default the project's tests")
    .option("--max-cost <dollars>", "pause once it has cost this much")
    .option("--mode <mode>", "auto, code, plan or ask")
    .action((action: string, machine: string, path: string, task: string[], flags: Flags) => {
      const options = { check: flags.check, "max-cost": flags.maxCost, mode: flags.mode };
      return send(flags, { action, isName: "yes", machine, path, text: task.join(" "), ...options });
    });
  add("list", "list the runs, and check and list the workflows")
    .argument("[machine]")
    .argument("[path]", "a project, for its own workflows too")
    .action((machine: string | undefined, path: string | undefined, flags: Flags) =>
      send(flags, { action: "list", machine, path: machine && (path ?? ".") }),
    );
  for (const [action, description] of Object.entries(AT_A_GATE)) {
    add(action, description)
      .argument("<run>")
      .argument(action === "revise" ? "<note...>" : "[note...]")
      .action((run: string, note: string[], flags: Flags) => send(flags, { action, text: [run, ...note].join(" ") }));
  }
  for (const [action, description] of Object.entries(ON_A_RUN)) {
    add(action, description)
      .argument("<run>")
      .action((text: string, flags: Flags) => send(flags, { action, text }));
  }
  for (const [action, [description, even]] of Object.entries(ON_ITS_WORKTREE)) {
    add(action, description)
      .argument("<run>")
      .option("-y, --yes", even)
      .action((text: string, flags: Flags) => send(flags, { action, text }));
  }
}
