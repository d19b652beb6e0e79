import fs from "node:fs";
import { join } from "node:path";

// What Telegram checks in a request, as far as it is documented.

export class ApiFailure extends Error {
  constructor(
    readonly code: number,
    description: string,
    readonly parameters?: object,
  ) {
    super(description);
  }
}

export const badRequest = (why: string) => new ApiFailure(400, `Bad Request: ${why}`);

const TAGS = new Set("a b strong i em s strike del u ins tg-spoiler pre code blockquote".split(" "));
const NAMED: Record<string, string> = { lt: "<", gt: ">", amp: "&", quot: '"' };

/** The text that a person sees of a message in HTML. */
function visibleText(html: string): string {
  const open: string[] = [];
  const unparsable = (why: string) => badRequest(`can't parse entities: ${why}`);
  const text = html.replace(/<(\/?)([^\s>]*)[^>]*(>?)|&(lt|gt|amp|quot);/g, (_all, slash, tag, closed, entity) => {
    if (entity) return NAMED[entity];
    if (!closed) throw unparsable("Unclosed start tag");
    if (!TAGS.has(tag)) throw unparsable(`Unsupported start tag "${tag}"`);
    if (!slash) open.push(tag);
    else if (open.pop() !== tag) throw unparsable(`Unmatched end tag "${tag}"`);
    return "";
  });
  if (open.length > 0) throw unparsable(`Can't find end tag corresponding to start tag "${open.at(-1)}"`);
  return text;
}

export interface Keyboard {
  inline_keyboard: { text: string; callback_data: string }[][];
}

export function checkedText({
  text = "",
  parse_mode,
  reply_markup,
}: {
  text?: string;
  parse_mode?: string;
  reply_markup?: Keyboard;
}) {
  if (Buffer.byteLength(text) > 32_768) throw badRequest("text is too long");
  const visible = (parse_mode === "HTML" ? visibleText(text) : text).trim();
  if (!visible) throw badRequest("message text is empty");
  if ([...visible].length > 4096) throw badRequest("message is too long");
  const buttons = reply_markup?.inline_keyboard.flat() ?? [];
  if (buttons.some(({ callback_data }) => !callback_data || Buffer.byteLength(callback_data) > 64)) {
    throw badRequest("BUTTON_DATA_INVALID");
  }
  return visible;
}

type Fields = { fields?: { name: string; required: boolean }[] };
const published: Record<string, Fields> | undefined = process.env.API_SPECS_DIR
  ? JSON.parse(fs.readFileSync(join(process.env.API_SPECS_DIR, "telegram-bot-api.json"), "utf8")).methods
  : undefined;

/** Validates a request's method and field names against the Bot API's specification, if that is available. */
export function checkAgainstPublished(method: string, body: object) {
  if (!published) return;
  if (!published[method]) throw badRequest(`${method} is not a published method`);
  const { fields = [] } = published[method];
  const unknown = Object.keys(body).find((name) => !fields.some((field) => field.name === name));
  const missing = fields.find(({ name, required }) => required && !(name in body));
  if (unknown || missing) {
    throw badRequest(`${method}: ${unknown ? `unknown field ${unknown}` : `no ${missing?.name}`}`);
  }
}
