import type { AccessLists } from "../config/bots.ts";
import type { ChatAdapter } from "./adapter.ts";

export interface Platform {
  readonly name: string;
  readonly adapter: ChatAdapter;
  /** `owner` means that only the head's own account can reach this platform, so everyone on it is the owner. */
  readonly access: AccessLists | "owner";
  /**
   * This head does not hold the platform's lease, or not yet. The platform's limits still apply to what is rendered for
   * it.
   */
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

/**
 * As `locate`, but only for chats that this head serves. Work for any other chat is left to the head that serves it.
 */
export function locateServed(platforms: readonly Platform[], chat: string): ReturnType<typeof locate> {
  const place = locate(platforms, chat);
  return place?.platform.isServedElsewhere ? undefined : place;
}

/** Whoever holds the head's own account: at its terminal, or in a browser that was signed in from there. */
export const OWNER = "head:owner";

/** What a platform reports about a bot after accepting its credentials. */
export interface BotIdentity {
  readonly name: string;
  /** What a person has to do before they can write to it. */
  readonly nextStep?: string;
  /** The git checkouts in which its work is done. */
  readonly checkouts?: readonly { readonly machine: string; readonly path: string }[];
}
