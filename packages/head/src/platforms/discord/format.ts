import {
  type APIActionRowComponent,
  type APIComponentInMessageActionRow,
  ButtonStyle,
  ComponentType,
} from "discord.js";
import type { Button, Outgoing } from "../../chat/adapter.ts";
import { code, codeBlock, INDENT, quote, safeUrl, style } from "../../chat/markdown/dialect.ts";
import { type Dialect, printMessage } from "../../chat/markdown/print.ts";

const MAX_CONTENT = 2000;
const MAX_ROWS = 5;
const MAX_OPTIONS = 25;
export const MENU_ID = "menu";
/** Marks a button that opens a form, which has to be known before the press is answered. */
export const FORM_PREFIX = "form:";
const BUTTON_STYLES = { accept: ButtonStyle.Success, decline: ButtonStyle.Danger } as const;

/** What would begin a heading or a list, such as `# ` and `1. `. */
const LINE_MARK = new RegExp(`(${INDENT})([#+-])`, "gm");
const LINE_NUMBER = new RegExp(`(${INDENT}\\d+)([.)])(?=\\s|$)`, "gm");

const MARKDOWN: Dialect = {
  text: (value) =>
    value
      .replace(/[\\*_~|`<>&[\]]|!$/g, "\\$&")
      .replace(LINE_MARK, "$1\\$2")
      .replace(LINE_NUMBER, "$1\\$2"),
  link: (url, inner, label) => {
    if (!/^http/i.test(url)) return inner;
    // Discord does not render a link whose label is an address, and it does not undo escapes in a label.
    const address = `(<${safeUrl(url)}>)`;
    if (!/^(https?:|www\.)/i.test(label)) return inner === label ? `[${inner}]${address}` : `${inner} ${address}`;
    return url.endsWith(label) && safeUrl(url) === url ? `<${url}>` : code(label);
  },
  style,
  code,
  codeBlock,
  quote,
};

export function toContent(message: Outgoing): string {
  const text = printMessage(message, MARKDOWN, (status) => `-# ${status}`);
  return message.notify ? `${text}\n<@${message.notify.id}>` : text;
}

export function fits(message: Outgoing): boolean {
  return toContent(message).length <= MAX_CONTENT;
}

/** More choices than fit as buttons become a menu. */
export function toComponents(rows: Outgoing["buttons"]): APIActionRowComponent<APIComponentInMessageActionRow>[] {
  const idOf = ({ id, asksFor }: Button): string => (asksFor ? `${FORM_PREFIX}${id}:${asksFor}` : id);
  // Two choices that do the same thing have the same id, which Discord refuses.
  const seen = new Set<string>();
  const isFirstUse = ({ id }: Button): boolean => {
    if (seen.has(id)) return false;
    seen.add(id);
    return true;
  };
  const distinct = rows.map((row) => row.filter(isFirstUse)).filter((row) => row.length > 0);
  if (distinct.length > MAX_ROWS) {
    const options = distinct
      .flat()
      .slice(0, MAX_OPTIONS)
      .map((button) => ({ label: button.label, value: idOf(button) }));
    return [
      {
        type: ComponentType.ActionRow,
        components: [{ type: ComponentType.StringSelect, custom_id: MENU_ID, placeholder: "Choose…", options }],
      },
    ];
  }
  return distinct.map((row) => ({
    type: ComponentType.ActionRow,
    components: row.map((button) => ({
      type: ComponentType.Button,
      custom_id: idOf(button),
      label: button.label,
      style: button.stance ? BUTTON_STYLES[button.stance] : ButtonStyle.Secondary,
    })),
  }));
}
