import { splitCommand } from "../../app/parse-command.ts";
import type { Services } from "../../app/services.ts";
import type { Incoming } from "../../chat/adapter.ts";
import type { Platform } from "../../chat/platform.ts";
import { qualify } from "../../chat/platform.ts";
import { code, failure, type Reply, say } from "../../chat/reply.ts";
import { toUserError } from "../../lib/errors.ts";
import { PAIR } from "./command-refs.ts";
import { pair, renderWelcome } from "./commands.ts";
import { Pairing } from "./pairing.ts";

/** A stranger gets at most one reply in this period, because replies in one outbox group replace each other. */
const REPLY_PERIOD_MS = 10 * 60 * 1000;
/** Matches a code that was sent without `/pair`, such as ABCDE-23456. */
const BARE_CODE = /^[A-Z\d]{5}-[A-Z\d]{5}$/;

/** A stranger can send a pairing code, and otherwise learns only their own id. Their input is never stored or run. */
export async function answerStranger(
  { store }: Services,
  platform: Platform,
  incoming: Incoming,
): Promise<{ group: string; reply: Reply } | undefined> {
  const { id, user, content } = incoming;
  if (content.kind === "button") return undefined;
  const pairingCode = pairingCodeIn(content);
  const period = Math.floor(Date.now() / REPLY_PERIOD_MS);
  if (!pairingCode) {
    return { group: `stranger ${period}`, reply: say("This bot is private. Your id is ", code(user.id), ".") };
  }
  const pairing = Pairing.of(store);
  const userId = qualify(platform, user.id);
  const chat = qualify(platform, incoming.chat.id);
  const group = pairing.mayGuess(userId) ? `remark ${id}` : `guesser ${period}`;
  const reply = await pairing.redeem(pairingCode, { id: userId, name: user.name }, chat).then(
    (paired) => renderWelcome(paired, platform.adapter.limits.commandPrefix),
    (error: unknown) => failure(toUserError(error)),
  );
  return { group, reply };
}

function pairingCodeIn(content: Incoming["content"]): string | undefined {
  if (content.kind === "text") return splitCommand([pair], content.text)?.text ?? BARE_CODE.exec(content.text)?.[0];
  return content.kind === "command" && content.command === PAIR.name ? content.args.code : undefined;
}
