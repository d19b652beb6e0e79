import type { AccessLists } from "../config/bots.ts";
import type { ChatAdapter } from "./adapter.ts";

export interface Platform {
  readonly name: string;
  readonly adapter: ChatAdapter;
  /** `owner` is for a way in that only the head's own account has. */
  readonly access: AccessLists | "owner";
  /** It is not this head's duty, or not yet. Its limits hold all the same. */
  isServedElsewhere?: boolean;
}

/** Outside its adapter, a chat or a user is named with its platform. */
export function qualify(platform: Pick<Platform, "name">, id: string): string {
  return `${platform.name}:${id}`;
}

/** Returns nothing for a chat whose platform this head does not have. */
export function locate(
  platforms: readonly Platform[],
  chat: string,
): { platform: Platform; adapter: ChatAdapter; chatId: string } | undefined {
  const platform = platforms.find((candidate) => chat.startsWith(qualify(candidate, "")));
  return platform && { platform, adapter: platform.adapter, chatId: chat.slice(qualify(platform, "").length) };
}

/** As `locate`, for the chats that this head serves. What is due in any other waits for a head that does. */
export function locateServed(platforms: readonly Platform[], chat: string): ReturnType<typeof locate> {
  const place = locate(platforms, chat);
  return place?.platform.isServedElsewhere ? undefined : place;
}

/** Whoever holds the head's own account: at its terminal, or in a browser that was signed in from there. */
export const OWNER = "head:owner";

/** What a platform says of a bot whose secrets it has accepted. */
export interface BotIdentity {
  readonly name: string;
  /** What a person has to do before they can write to it. */
  readonly nextStep?: string;
  /** The git checkouts in which its work is done. */
  readonly checkouts?: readonly { readonly machine: string; readonly path: string }[];
}
