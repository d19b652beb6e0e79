import type { OperationContext } from "../../app/operation.ts";
import { splitName, splitWords } from "../../app/parse-command.ts";
import * as values from "../../config/values.ts";
import { readYaml } from "../../config/yaml.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import { UserError } from "../../lib/errors.ts";
import { excerpt } from "../../lib/format.ts";
import { fileNamed, type LibraryFile, listLibrary } from "./library.ts";

const FRONT_MATTER = /^---[ \t]*\n(?=(?:#.*\n|\n)*[\w-]+:)((?:[\w#-].*\n|[ \t].*\n|\n)*?)---[ \t]*(?:\n|$)/;
/** `$10` and `$1.50` are money. */
const PLACEHOLDER = /\\?\$(ARGUMENTS\b|[1-9](?!\d|[.,]\d))/g;

/** Those that can be typed: Farhand's own commands keep their names. */
export async function customCommands(context: OperationContext, session: Session | undefined): Promise<LibraryFile[]> {
  const project = session && { machine: context.machines.get(session.machine, context.actor), path: session.path };
  const files = await listLibrary("commands", context.runtime.libraryFolders, project);
  return files.filter(({ name }) => !context.runtime.isCommandName(name));
}

/** Any other text, such as a command of the agent's own, stays as it is. */
export async function expandCustomCommand(context: OperationContext, session: Session, text: string): Promise<string> {
  const typed = splitName(text);
  const file = typed && fileNamed(await customCommands(context, session), typed.name);
  if (!typed || !file) return text;
  const { body } = parseCustomCommand(await file.read());
  if (body === "") {
    throw new UserError("command_invalid", { message: `${file.path} is empty.`, next: "Write the prompt in it." });
  }
  if (body.includes("\ufffd")) {
    throw new UserError("command_invalid", { message: `${file.path} cannot be read.`, next: "Save it as UTF-8." });
  }
  return fillIn(body, typed.text);
}

export function parseCustomCommand(source: string): { description: string; body: string } {
  const text = source.replace(/\r\n?/g, "\n");
  const [header = "", fields = ""] = FRONT_MATTER.exec(text) ?? [];
  const body = text.slice(header.length).trim();
  const { value } = readYaml(fields, { folder: "" }, (file) => file.value("description", values.text));
  return { description: excerpt(value ?? body, 120), body };
}

/** In one pass, so that an argument is never read for placeholders. Those that have no place go at the end. */
export function fillIn(body: string, given: string): string {
  const words = splitWords(given);
  let placed = 0;
  const filled = body.replace(PLACEHOLDER, (all, name: string) => {
    if (all.startsWith("\\")) return all.slice(1);
    placed = Math.max(placed, name === "ARGUMENTS" ? words.length : Number(name));
    return name === "ARGUMENTS" ? given : (words[Number(name) - 1]?.text ?? all);
  });
  const rest = words[placed];
  return rest ? `${filled}\n\n${given.trim().slice(rest.at)}` : filled;
}
