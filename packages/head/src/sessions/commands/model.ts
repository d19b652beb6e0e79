import { type Choice, defineCommand } from "../../app/command.ts";
import { bold, say } from "../../chat/reply.ts";
import { UserError } from "../../lib/errors.ts";
import { closestMatch } from "../../lib/format.ts";
import { withTimeout } from "../../lib/timing.ts";
import type { Machine } from "../../machines/machines.ts";
import { attachedSession } from "../lookups.ts";

/** Some agents take many seconds to list their models, and a choice does not wait for that. */
const LIST_PATIENCE_MS = 5000;

/** The agent's own list. */
export async function modelChoices(machine: Machine, cli: string, current?: string | null): Promise<Choice[]> {
  const { models } = await machine.call("agent.list_models", { cli_type: cli, settings: machine.settings });
  const chosen = current === null ? "default" : current;
  const own = models.some(({ name }) => name === "default") ? [] : [{ name: "default", title: "The agent's choice" }];
  return [...own, ...models].map(({ name, title }) => ({
    value: name,
    label: `${name === chosen ? "✓ " : ""}${title}`,
  }));
}

export const model = defineCommand<"name">({
  name: "model",
  group: "The agent",
  summary: "Choose the model, from the next turn on",
  details: "`default` goes back to the agent's own choice.",
  args: [
    {
      name: "name",
      question: "Which model?",
      choices: async (context) => {
        const { session, machine } = await attachedSession(context);
        return modelChoices(machine, session.cli, session.model);
      },
    },
  ],
  async run(context, { name }) {
    if (/^-|\s/.test(name)) {
      throw new UserError("bad_arguments", {
        message: `${name} is no model's name.`,
        next: "/model alone lists them.",
      });
    }
    const { session, machine } = await attachedSession(context);
    // Phones put a capital at the start of a word, and no model's name has only that.
    const typed = /^[A-Z][^A-Z]*$/.test(name) ? name.toLowerCase() : name;
    const wanted = typed === "default" ? null : typed;
    await machine.call("session.set_model", { sessionId: session.id, model: wanted });
    await context.store.sessions.setModel(session.id, wanted);
    // The agent also takes names that it does not list, so a doubt is only said.
    const choices = await withTimeout(
      LIST_PATIENCE_MS,
      modelChoices(machine, session.cli).catch(() => []),
    );
    const listed = (choices ?? []).map(({ value }) => value);
    const isDoubtful = listed.length > 0 && !listed.includes(typed);
    const meant = isDoubtful ? closestMatch(typed, listed) : undefined;
    const reply = say(
      "Model ",
      bold(typed),
      ", from the next turn on.",
      isDoubtful && " It is not on the agent's list.",
    );
    return { ...reply, actions: meant ? [[{ label: `Use ${meant}`, command: "model", args: { name: meant } }]] : [] };
  },
});
