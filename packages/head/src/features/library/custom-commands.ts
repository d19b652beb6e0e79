import * as z from "zod";
import type { OperationContext } from "../../app/operation.ts";
import { splitName, splitWords } from "../../app/parse-command.ts";
import { parseMapping } from "../../config/read.ts";
import * as values from "../../config/values.ts";
import { readYaml } from "../../config/yaml.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import { UserError } from "../../lib/errors.ts";
import { excerpt } from "../../lib/format.ts";
import { fileNamed, type LibraryFile, listLibrary } from "./library.ts";

const FrontMatter = z.object({ description: values.text.optional() });
/** A YAML header such as `---\ndescription: Tidies\n---`. Prose between two rules does not match. */
const FRONT_MATTER = /^---[ \t]*\n(?=(?:#.*\n|\n)*[\w-]+:)((?:[\w#-].*\n|[ \t].*\n|\n)*?)---[ \t]*(?:\n|$)/;
/** Matches `$1` and `$ARGUMENTS`, also after a backslash, but not amounts of money such as `$10` and `$1.50`. */
const PLACEHOLDER = /\\?\$(ARGUMENTS\b|[1-9](?!\d|[.,]\d))/g;

/** The custom commands that can be typed. A file that is named like a built-in command is left out. */
export async function customCommands(context: OperationContext, session: Session | undefined): Promise<LibraryFile[]> {
  const project = session && { machine: context.machines.get(session.machine, context.actor), path: session.path };
  const files = await listLibrary("commands", context.runtime.libraryFolders, project);
  return files.filter(({ name }) => !context.runtime.isCommandName(name));
}

/** Replaces a custom command by its prompt. Any other text, such as one of the agent's own commands, is unchanged. */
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
  return fillPlaceholders(body, typed.text);
}

export function parseCustomCommand(source: string): { description: string; body: string } {
  const text = source.replace(/\r\n?/g, "\n");
  const [header = "", fields = ""] = FRONT_MATTER.exec(text) ?? [];
  const body = text.slice(header.length).trim();
  const { value } = readYaml(fields, { folder: "" }, (root) => parseMapping(FrontMatter, root));
  return { description: excerpt(value.description ?? body, 120), body };
}

/** Replaces in one pass, so that placeholders inside an argument stay as text. Unused arguments go at the end. */
export function fillPlaceholders(body: string, given: string): string {
  const words = splitWords(given);
  let usedCount = 0;
  const filled = body.replace(PLACEHOLDER, (all, name: string) => {
    if (all.startsWith("\\")) return all.slice(1);
    usedCount = Math.max(usedCount, name === "ARGUMENTS" ? words.length : Number(name));
    return name === "ARGUMENTS" ? given : (words[Number(name) - 1]?.text ?? all);
  });
  const rest = words[usedCount];
  return rest ? `${filled}\n\n${given.trim().slice(rest.at)}` : filled;
}
