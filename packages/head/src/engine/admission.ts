import type { Incoming } from "../chat/adapter.ts";
import { OWNER, type Platform, qualify } from "../chat/platform.ts";
import type { Actor } from "../db/repositories/inbox.ts";
import type { PairedUser } from "../db/repositories/users.ts";
import type { Store } from "../db/store.ts";

/** Decides who is admitted, and as whom. Returns nothing for a stranger. */
export function admit(
  platform: Pick<Platform, "name" | "access">,
  { user, chat }: Pick<Incoming, "user" | "chat">,
  paired: Pick<PairedUser, "is_admin"> | undefined,
): Actor | undefined {
  const identity = { id: qualify(platform, user.id), name: user.name };
  if (platform.access === "owner") return { id: OWNER, name: user.name, isAdmin: true, isOwner: true };
  const { allowed_users: users, allowed_chats: chats, admin_users: admins } = platform.access;
  const isAdmin = admins.includes(user.id) || paired?.is_admin === 1;
  const isKnown = isAdmin || paired !== undefined || users.includes(user.id);
  const inListedChat = chats.includes(chat.id) || (chat.parentId !== undefined && chats.includes(chat.parentId));
  // A listed or paired person may write in private, and in the listed groups, or in any group if none is listed.
  if (isKnown && (chat.isPrivate || inListedChat || chats.length === 0)) return { ...identity, isAdmin };
  // If the config lists chats but no users, everyone in those chats is admitted there.
  if (inListedChat && users.length === 0) return { ...identity, isAdmin };
  return undefined;
}

export async function hasAdmin(store: Store, platforms: readonly Platform[]): Promise<boolean> {
  const isListed = platforms.some(({ access }) => access !== "owner" && access.admin_users.length > 0);
  return isListed || (await store.users.admins()).length > 0;
}
