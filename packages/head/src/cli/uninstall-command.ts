import { createHookLookup } from "../app/hooks.ts";
import { loadConfig } from "../config/load.ts";
import { lockHome } from "../db/lock.ts";
import { FEATURES } from "../features/all.ts";
import { UserError } from "../lib/errors.ts";
import { count } from "../lib/format.ts";
import { homeFolder } from "../lib/paths.ts";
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
      const message = "A head is running, and would install the daemon again.";
      throw new UserError("head_running", { message, next: `${HOW_TO_STOP} Work on the machines goes on meanwhile.` });
    }
    const all = (await withStore(loaded, (store) => store.sessions.all())) ?? [];
    const sessionsOnMachine = all.filter((session) => session.machine === machine.name);
    const effect = `This stops the daemon on ${machine.name}, with any turn that runs there, and destroys ${count(sessionsOnMachine.length, "session")} of this head's and all of any other's.`;
    if (!yes && !isInteractive()) {
      throw new UserError("unconfirmed", { message: effect, next: "Add --yes to go ahead." });
    }
    if (!yes && !(await askYesOrNo(`${effect} Go ahead?`, false))) return 1;

    const wasThere = await machine.uninstall();
    await withStore(loaded, async (store) => {
      for (const { id } of wasThere ? sessionsOnMachine : [])
        await markDestroyed({ store, hooks: createHookLookup(FEATURES) }, id);
    });
    unlock();
    console.log(
      wasThere
        ? `Removed the daemon from ${machine.name}. Your projects and the agents' own conversations are untouched.`
        : `${machine.name} has no daemon in its \`daemon.install_dir\`. Nothing was changed.`,
    );
    return 0;
  });
}
