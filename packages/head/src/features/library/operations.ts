import * as z from "zod";
import { defineOperation, type OperationContext } from "../../app/operation.ts";
import { withTimeout } from "../../lib/timing.ts";
import { sessionInChat } from "../../sessions/lookups.ts";
import { customCommands, parseCustomCommand } from "./custom-commands.ts";
import { fileNamed, type LibraryFile } from "./library.ts";

const MACHINE_TIMEOUT_MS = 1000;

/** The custom commands of the caller's chat. */
export const listCustomCommands = defineOperation({
  name: "custom_command.list",
  input: z.object({}),
  run: async (context) => (await availableCommands(context)).map(({ name, path }) => ({ name, path })),
});

/** Returns nothing when there is no such command. The name may begin with a slash. */
export const describeCustomCommand = defineOperation({
  name: "custom_command.describe",
  input: z.object({ name: z.string() }),
  async run(context, { name }) {
    const file = fileNamed(await availableCommands(context), name.replace(/^\//, ""));
    if (!file) return undefined;
    const { description } = parseCustomCommand(await file.read());
    return { name: file.name, path: file.path, description };
  },
});

/** Leaves out the project's commands when its machine does not answer quickly, so that `/help` never waits for it. */
async function availableCommands(context: OperationContext): Promise<LibraryFile[]> {
  const session = await sessionInChat(context);
  const isConnected = context.machines
    .list(context.actor)
    .some(({ name, state }) => name === session?.machine && state === "connected");
  if (isConnected) {
    const listing = customCommands(context, session).catch(() => undefined);
    const files = await withTimeout(MACHINE_TIMEOUT_MS, listing);
    if (files) return files;
  }
  return customCommands(context, undefined);
}
