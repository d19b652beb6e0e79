import fs from "node:fs";
import { join, relative } from "node:path";
import { ROOT } from "./places.ts";
import { type MachineOptions, startMachine } from "./sshd.ts";

const prefix = join(process.execPath, "..", "..");

/** A machine whose Claude Code is `numbering-agent.mjs`. It needs throwaway accounts. */
export async function startNumberingMachine({ prepare = "true", ...options }: MachineOptions = {}) {
  const machine = await startMachine({
    ...options,
    // With what lies around it, since some builds of Node load libraries from there.
    prepare: `mkdir /mnt/node && mount --bind -o ro '${prefix}' /mnt/node && ${prepare}`,
  });
  fs.copyFileSync(join(ROOT, "tests/support/numbering-agent.mjs"), join(machine.folder, "numbering-agent.mjs"));
  const claude = { command: join("/mnt/node", relative(prefix, process.execPath)), args: ["/mnt/numbering-agent.mjs"] };
  return {
    ...machine,
    peer: { ...machine.peer, agents: { claude } },
    daemons: () => machine.processes().filter(({ command }) => /farhand-daemon\S* serve/.test(command)),
    agents: () => machine.processes().filter(({ command }) => command.includes("numbering-agent")),
  };
}
