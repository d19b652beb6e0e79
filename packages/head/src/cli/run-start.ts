import type { InputOf } from "../app/operation.ts";
import type { trustHostKey } from "../features/machines/operations/host-keys.ts";
import { toUserError, type UserError } from "../lib/errors.ts";
import { TRUST_HOST } from "../machines/command-refs.ts";
import { START } from "../sessions/command-refs.ts";
import type { startSession } from "../sessions/operations/lifecycle.ts";
import type { HeadClient } from "./head-client.ts";
import type { RunConsole } from "./run-console.ts";

export type StartInput = InputOf<typeof startSession>;

/** A way to go on after a start has failed. `prepare` returns the input for the next attempt. */
interface Recovery {
  readonly label: string;
  prepare(): Promise<StartInput>;
}

/**
 * Starts a session and returns its id, or shows the error and returns nothing. In a terminal, the person may first
 * trust a new host key or choose an agent that is installed.
 */
export async function startWithRecovery(
  client: HeadClient,
  runConsole: RunConsole,
  first: StartInput,
): Promise<string | undefined> {
  let input = first;
  let recovery: Recovery | undefined;
  do {
    try {
      if (recovery) input = await recovery.prepare();
      return (await client.call<typeof startSession>("session.start", input)).session.id;
    } catch (error) {
      recovery = await runConsole.chooseAfterError(error, recoveriesFor(toUserError(error), client, input));
    }
  } while (recovery);
  return undefined;
}

function recoveriesFor({ remedy, offers }: UserError, client: HeadClient, input: StartInput): Recovery[] {
  if (remedy?.command === TRUST_HOST.name) {
    const { host = "", key = "" } = remedy.args;
    const prepare = async (): Promise<StartInput> => {
      await client.call<typeof trustHostKey>("machine.trust_host_key", { host, key });
      return input;
    };
    return [{ label: remedy.label, prepare }];
  }
  return offers
    .filter(({ command }) => command === START.name)
    .map(({ label, args }) => ({
      label,
      // A model's name belongs to the agent that it was given for.
      prepare: async () => ({ ...input, path: args.path ?? input.path, cli: args.cli, model: undefined }),
    }));
}
