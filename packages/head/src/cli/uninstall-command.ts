import { createHookLookup } from "../app/hooks.ts";
import { lockHome } from "../db/lock.ts";
import { FEATURES } from "../features/all.ts";
import { UserError } from "../lib/errors.ts";
import { count } from "../lib/format.ts";
import { homeFolder } from "../lib/paths.ts";
import { loadConfig } from "../runtime/config.ts";
import { markDestroyed } from "../sessions/destroy.ts";
import { requireValidConfig } from "./head-options.ts";
import { TERMINAL_USER, withFleet, withStore } from "./offline.ts";
import { askYesOrNo } from "./prompts.ts";
import { HOW_TO_STOP, isInteractive } from "./terminal.ts";

export function uninstall(name: string, { config, yes }: { config?: string; yes?: boolean }): Promise<number> {
  const loaded = requireValidConfig(loadConfig(config));
  return withFleet(loaded, async (fleet) => {
    const machine = fleet.get(name, TERMINAL_USER);
    const unlock = lockHome(homeFolder());
    if (!unlock || (await withStore(loaded, ({ leases }) => leases.holders()))?.size) {
      const message = "A head is running, so nothing was removed. It would install the daemon again.";
      throw new UserError("head_running", { message, next: `${HOW_TO_STOP} Work on the machines goes on.` });
    }
    const all = (await withStore(loaded, (store) => store.sessions.all())) ?? [];
    const sessionsOnMachine = all.filter((session) => session.machine === machine.name);
    const effect = `This stops the daemon on ${machine.name} and any turn that runs there. It destroys ${count(sessionsOnMachine.length, "session")} of this head, and all sessions that other heads have there.`;
    if (!yes && !isInteractive()) {
      throw new UserError("unconfirmed", { message: effect, next: "Add --yes to continue." });
    }
    if (!yes && !(await askYesOrNo(`${effect} Continue?`, false))) return 1;

    const wasInstalled = await machine.uninstall();
    await withStore(loaded, async (store) => {
      if (!wasInstalled) return;
      const hooks = createHookLookup(FEATURES);
      for (const { id } of sessionsOnMachine) await markDestroyed({ store, hooks }, id);
    });
    unlock();
    console.log(
      wasInstalled
        ? `Removed the daemon from ${machine.name}. Your projects and the agents' own conversations were not changed.`
        : `${machine.name} has no daemon in its \`daemon.install_dir\`. Nothing was changed.`,
    );
    return 0;
  });
}
