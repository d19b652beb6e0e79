import {
  type APIInteractionResponse,
  ApplicationCommandOptionType,
  type Client,
  ComponentType,
  InteractionResponseType,
  InteractionType,
  MessageFlags,
  type RESTPutAPIApplicationCommandsJSONBody,
  Routes,
  TextInputStyle,
} from "discord.js";
import * as z from "zod";
import type { AdapterHost, CommandInfo, Incoming } from "../../chat/adapter.ts";
import { code } from "../../chat/markdown/dialect.ts";
import { excerpt } from "../../lib/format.ts";
import { pause } from "../../lib/timing.ts";
import { chatOf, User, userOf } from "./events.ts";
import { FORM_PREFIX, MENU_ID } from "./format.ts";

/** Discord waits 3 s for the answer to an autocomplete request. */
const COMPLETION_MS = 2200;
const MAX_CHOICES = 25;
const MAX_CHOICE_LENGTH = 100;
const REFUSED: APIInteractionResponse = {
  type: InteractionResponseType.ChannelMessageWithSource,
  data: { content: "You may not use this bot here.", flags: MessageFlags.Ephemeral },
};

export const Interaction = z.object({
  id: z.string(),
  token: z.string(),
  type: z.number(),
  channel: z.object({ id: z.string() }),
  user: User.optional(),
  member: z.object({ user: User }).optional(),
  data: z.object({
    name: z.string().default(""),
    options: z
      .array(z.object({ name: z.string(), value: z.union([z.string(), z.boolean()]), focused: z.boolean().optional() }))
      .default([]),
    custom_id: z.string().default(""),
    values: z.array(z.string()).default([]),
    components: z.array(z.object({ components: z.array(z.object({ value: z.string() })).default([]) })).default([]),
  }),
});
type Interaction = z.infer<typeof Interaction>;

/** No option is required, because a command offers buttons for any missing argument. */
export function toSlashCommands(commands: readonly CommandInfo[]): RESTPutAPIApplicationCommandsJSONBody {
  return commands.map(({ name, summary, options }) => ({
    name,
    description: summary,
    options: options.map(({ name, hint: description, kind }) =>
      kind === "switch"
        ? { type: ApplicationCommandOptionType.Boolean, name, description }
        : { type: ApplicationCommandOptionType.String, name, description, autocomplete: kind === "completed" },
    ),
  }));
}

/** Only acknowledges. Replies are ordinary messages, which outlive the interaction's 15-minute token. */
export async function answerInteraction(client: Client, host: AdapterHost, interaction: Interaction): Promise<void> {
  const user = interaction.member?.user ?? interaction.user;
  if (!user) return;
  const from = { id: interaction.id, chat: await chatOf(client, interaction.channel.id), user: userOf(user) };
  const body = await respond(host, from, interaction);
  await client.rest.post(Routes.interactionCallback(interaction.id, interaction.token), { body, auth: false });
}

async function respond(
  host: AdapterHost,
  from: Omit<Incoming, "content">,
  { type, data }: Interaction,
): Promise<APIInteractionResponse> {
  const args: Record<string, string> = {};
  for (const { name, value } of data.options) {
    if (value) args[name] = value === true ? "yes" : value;
  }
  if (type === InteractionType.ApplicationCommandAutocomplete) {
    const option = data.options.find(({ focused }) => focused)?.name ?? "";
    const timer = new AbortController();
    const found = await Promise.race([
      host.complete({ ...from, command: data.name, option, args }),
      pause(COMPLETION_MS, timer.signal),
    ]);
    timer.abort();
    const choices = (found ?? []).filter(({ value }) => value.length <= MAX_CHOICE_LENGTH).slice(0, MAX_CHOICES);
    return {
      type: InteractionResponseType.ApplicationCommandAutocompleteResult,
      data: {
        choices: choices.map(({ value, label = value }) => ({ name: excerpt(label, MAX_CHOICE_LENGTH / 2), value })),
      },
    };
  }
  if (type === InteractionType.ApplicationCommand) {
    if ((await host.receive({ ...from, content: { kind: "command", command: data.name, args } })) === "refused") {
      return from.chat.isPrivate ? echo(data.name, {}) : REFUSED;
    }
    return echo(data.name, data.name === "pair" ? {} : args);
  }

  const pressed = data.custom_id === MENU_ID ? (data.values[0] ?? "") : data.custom_id;
  if (pressed.startsWith(FORM_PREFIX)) return form(pressed.slice(FORM_PREFIX.length));
  const text = type === InteractionType.ModalSubmit ? data.components[0]?.components[0]?.value : undefined;
  const outcome = await host.receive({ ...from, content: { kind: "button", buttonId: pressed, text } });
  return outcome === "refused" ? REFUSED : { type: InteractionResponseType.DeferredMessageUpdate };
}

/** Repeats the command to its sender only. Others see the reply, and an argument may contain a secret. */
function echo(name: string, args: Record<string, string>): APIInteractionResponse {
  const options = Object.entries(args).map(([option, value]) => `${option}:${value}`);
  const content = code(excerpt([`/${name}`, ...options].join(" "), 300));
  return {
    type: InteractionResponseType.ChannelMessageWithSource,
    data: { content, flags: MessageFlags.Ephemeral, allowed_mentions: { parse: [] } },
  };
}

function form(idAndLabel: string): APIInteractionResponse {
  const [custom_id = "", label = ""] = idAndLabel.split(":");
  const input = { type: ComponentType.TextInput, custom_id: "text", label, style: TextInputStyle.Paragraph } as const;
  return {
    type: InteractionResponseType.Modal,
    data: { custom_id, title: label, components: [{ type: ComponentType.ActionRow, components: [input] }] },
  };
}
