import type { Command } from "commander";
import { CONFIG_OPTION } from "./admin-commands.ts";
import type { WorkflowRequest } from "./workflow-client.ts";

type Flags = Readonly<Record<string, string | undefined>>;

const GATE_COMMANDS = [
  { name: "approve", description: "approve a run at its gate, and follow it" },
  { name: "revise", description: "send a run back from its gate with a note, and follow it" },
  { name: "reject", description: "end a run at its gate" },
] as const;
const RUN_COMMANDS = [
  { name: "show", description: "print the status of a run" },
  { name: "resume", description: "follow a run here, and retry a broken step or a cancelled run" },
  { name: "cancel", description: "end a run, and keep its worktree" },
] as const;
const WORKTREE_COMMANDS = [
  { name: "merge", description: "merge a run's work", yes: "even if it has not passed" },
  { name: "discard", description: "remove a run's worktree and branch", yes: "even if work is lost with it" },
] as const;

export function addWorkflowCommands(program: Command, exitWith: (code: number) => void): void {
  const workflow = program.command("workflow").description("run a whole task in checked steps");
  const add = (name: string, description: string): Command =>
    workflow
      .command(name)
      .description(description)
      .option(...CONFIG_OPTION);
  const run = async (
    subcommand: WorkflowRequest["subcommand"],
    flags: Flags,
    args: WorkflowRequest["args"],
  ): Promise<void> => {
    const { runWorkflowCommand } = await import("./workflow-client.ts");
    exitWith(await runWorkflowCommand({ subcommand, args, configFile: flags.config, yes: flags.yes !== undefined }));
  };

  add("run", "start a run, and follow it to its next gate or its end")
    .argument("<workflow>")
    .argument("<machine>")
    .argument("<path>")
    .argument("<task...>", "- reads it from standard input")
    .option("--check <command>", "what must pass; by default the project's tests")
    .option("--max-cost <dollars>", "pause once it has cost this much")
    .option("--mode <mode>", "auto, code, plan or ask")
    .action((action: string, machine: string, path: string, task: string[], flags: Flags) => {
      const options = { check: flags.check, "max-cost": flags.maxCost, mode: flags.mode };
      return run("run", flags, { action, machine, path, text: task.join(" "), ...options });
    });
  add("list", "list the runs, and check and list the workflows")
    .argument("[machine]")
    .argument("[path]", "a project, to include its own workflows")
    .action((machine: string | undefined, path: string | undefined, flags: Flags) =>
      run("list", flags, { machine, path: machine && (path ?? ".") }),
    );
  for (const { name, description } of GATE_COMMANDS) {
    add(name, description)
      .argument("<run>")
      .argument(name === "revise" ? "<note...>" : "[note...]")
      .action((runName: string, note: string[], flags: Flags) =>
        run(name, flags, { text: [runName, ...note].join(" ") }),
      );
  }
  for (const { name, description } of RUN_COMMANDS) {
    add(name, description)
      .argument("<run>")
      .action((text: string, flags: Flags) => run(name, flags, { text }));
  }
  for (const { name, description, yes } of WORKTREE_COMMANDS) {
    add(name, description)
      .argument("<run>")
      .option("-y, --yes", yes)
      .action((text: string, flags: Flags) => run(name, flags, { text }));
  }
}
