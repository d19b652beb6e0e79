import type { Reply } from "../chat/reply.ts";
import type { Action, Invocation } from "../lib/invocation.ts";

/** About one screen of a phone. */
const PAGE_SIZE = 10;

interface Page<Item> extends Pick<Reply, "status"> {
  readonly items: readonly Item[];
  /** The buttons to the neighbouring pages. */
  readonly navigation: readonly (readonly Action[])[];
}

/** The page of a list that the command's `page` argument asks for. Only buttons set that. */
export function pageOfList<Item>(all: readonly Item[], { command, args }: Invocation): Page<Item> {
  const last = Math.max(Math.ceil(all.length / PAGE_SIZE), 1);
  const number = Math.min(Number(args.page) || 1, last);
  const start = (number - 1) * PAGE_SIZE;
  const items = all.slice(start, start + PAGE_SIZE);
  if (last === 1) return { items, navigation: [] };
  const buttons: Action[] = [];
  if (number > 1) buttons.push({ label: "‹ Previous", command, args: { ...args, page: String(number - 1) } });
  if (number < last) buttons.push({ label: "Next ›", command, args: { ...args, page: String(number + 1) } });
  return { items, navigation: [buttons], status: `${start + 1} to ${start + items.length} of ${all.length}` };
}
