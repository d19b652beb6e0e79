import { defineCommand } from "../../app/command.ts";
import { bold, say } from "../../chat/reply.ts";
import { closestMatch } from "../../lib/format.ts";
import { withTimeout } from "../../lib/timing.ts";
import { MODEL } from "../command-refs.ts";
import { getSession } from "../operations/queries.ts";
import { setModel } from "../operations/settings.ts";
import { modelChoices } from "./choices.ts";

/** Some agents take many seconds to list their models, and the reply does not wait for that. */
const LIST_TIMEOUT_MS = 5000;
/** Phones capitalise the start of a word, as in `Opus`. No model is really named like that. */
const CAPITALISED = /^[A-Z][^A-Z]*$/;

export const model = defineCommand(MODEL, {
  group: "The agent",
  summary: "Choose the model, from the next turn on",
  details: "`default` goes back to the agent's own choice.",
  args: [
    {
      name: "name",
      question: "Which model?",
      choices: async (context) => {
        const session = await context.call(getSession, {});
        return modelChoices(context, session, session.model);
      },
    },
  ],
  async run(context, args) {
    const name = CAPITALISED.test(args.name) ? args.name.toLowerCase() : args.name;
    const session = await context.call(setModel, { model: name === "default" ? null : name });
    // An agent also accepts names that it does not list, so an unknown name gets only a warning.
    const choices = await withTimeout(
      LIST_TIMEOUT_MS,
      modelChoices(context, session).catch(() => []),
    );
    const listed = (choices ?? []).map(({ value }) => value);
    const isUnknown = listed.length > 0 && !listed.includes(name);
    const closest = isUnknown ? closestMatch(name, listed) : undefined;
    const reply = say("Model ", bold(name), ", from the next turn on.", isUnknown && " It is not on the agent's list.");
    return { ...reply, actions: closest ? [[MODEL.button(`Use ${closest}`, { name: closest })]] : [] };
  },
});
