import { randomInt } from "node:crypto";
import type { Platform } from "../../chat/platform.ts";
import { OWNER, qualify } from "../../chat/platform.ts";
import type { Actor } from "../../db/repositories/inbox.ts";
import type { Users } from "../../db/repositories/users.ts";
import type { Store } from "../../db/store.ts";
import { UserError } from "../../lib/errors.ts";
import { fingerprint } from "../../lib/hash.ts";

export const CODE_LIFE_MS = 60 * 60 * 1000;
/** It leaves out letters and digits that look alike. A code of ten characters has 49 bits. */
const ALPHABET = "ABCDEFGHJKMNPQRSTVWXYZ23456789";
const CODE_LENGTH = 10;
const MAX_GUESSES = 5;
const GUESS_WINDOW_MS = 10 * 60 * 1000;

const instances = new WeakMap<Store, Pairing>();

/** One-time codes that admit whoever sends them. Only their hashes are stored. */
export class Pairing {
  private readonly guesses = new Map<string, { count: number; since: number }>();

  constructor(private readonly store: Store) {}

  /** One instance for each head, since it counts wrong guesses in memory. */
  static of(store: Store): Pairing {
    const pairing = instances.get(store) ?? new Pairing(store);
    instances.set(store, pairing);
    return pairing;
  }

  /** With `invitedBy`, the code admits an ordinary user. Without it, the code makes an admin, and replaces the last admin code. */
  async issue(invitedBy?: Actor): Promise<string> {
    const code = Array.from({ length: CODE_LENGTH }, () => ALPHABET[randomInt(ALPHABET.length)]).join("");
    if (!invitedBy) await this.store.users.removeAdminCodes();
    await this.store.users.addCode({
      hash: hashOf(code),
      is_admin: Number(!invitedBy),
      invited_by: invitedBy?.id ?? null,
      expires_at: Date.now() + CODE_LIFE_MS,
    });
    return `${code.slice(0, CODE_LENGTH / 2)}-${code.slice(CODE_LENGTH / 2)}`;
  }

  mayGuess(userId: string): boolean {
    for (const [id, { since }] of this.guesses) {
      if (performance.now() - since >= GUESS_WINDOW_MS) this.guesses.delete(id);
    }
    return (this.guesses.get(userId)?.count ?? 0) < MAX_GUESSES;
  }

  async redeem(code: string, { id, name }: Pick<Actor, "id" | "name">, chat: string): Promise<{ isAdmin: boolean }> {
    if (!this.mayGuess(id)) {
      throw new UserError("too_many_guesses", { message: "Too many wrong codes.", next: "Try again in ten minutes." });
    }
    const earlier = this.guesses.get(id) ?? { count: 0, since: performance.now() };
    this.guesses.set(id, { ...earlier, count: earlier.count + 1 });
    return this.store.transaction(async ({ users, audit }) => {
      const stored = await users.takeCode(hashOf(code));
      if (!stored) {
        const message = "That code is wrong, used or expired.";
        throw new UserError("wrong_code", { message, next: "Ask for a new code. A code works for one hour." });
      }
      const isAdmin = stored.is_admin === 1 || (await users.get(id))?.is_admin === 1;
      await users.save({ id, name, is_admin: Number(isAdmin), invited_by: stored.invited_by, created_at: Date.now() });
      const details = { as: isAdmin ? "admin" : "user", invitedBy: stored.invited_by ?? undefined };
      await audit.add({ sender: { id, name }, chat, action: "pair", details });
      this.guesses.delete(id);
      return { isAdmin };
    });
  }
}

function hashOf(code: string): string {
  return fingerprint(code.toUpperCase().replace(/[^A-Z\d]/g, ""));
}

/** Cancels the invitations of people who are no longer admins. */
export async function dropStaleInvitations(users: Users, platforms: readonly Platform[]): Promise<void> {
  const listed = platforms.flatMap((platform) =>
    platform.access === "owner" ? [] : platform.access.admin_users.map((id) => qualify(platform, id)),
  );
  await users.keepInvitationsOf([OWNER, ...listed, ...(await users.admins()).map(({ id }) => id)]);
}
