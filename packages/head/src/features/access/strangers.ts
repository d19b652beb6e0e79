import { splitCommand } from "../../app/parse-command.ts";
import type { Services } from "../../app/services.ts";
import type { Incoming } from "../../chat/adapter.ts";
import type { Platform } from "../../chat/platform.ts";
import { qualify } from "../../chat/platform.ts";
import { code, failure, type Reply, say } from "../../chat/reply.ts";
import { toUserError } from "../../lib/errors.ts";
import { pair, welcome } from "./commands.ts";
import { Pairing } from "./pairing.ts";

/** A stranger is answered at most this often. */
const STRANGER_REPLY_MS = 10 * 60 * 1000;
const BARE_CODE = /^[A-Z\d]{5}-[A-Z\d]{5}$/;

/** Nothing of a stranger's is stored or run. They can send a code, and otherwise learn only their own id. */
export async function answerStranger(
  { store }: Services,
  platform: Platform,
  incoming: Incoming,
): Promise<{ group: string; reply: Reply } | undefined> {
  const { id, user, content } = incoming;
  const pairing = Pairing.of(store);
  const userId = qualify(platform, user.id);
  const chat = qualify(platform, incoming.chat.id);
  const prefix = platform.adapter.limits.commandPrefix;
  if (content.kind === "button") return undefined;
  const typed =
    content.kind === "text"
      ? (splitCommand([pair], content.text)?.text ?? BARE_CODE.exec(content.text)?.[0])
      : undefined;
  const given = content.kind === "command" && content.command === pair.name ? content.args.code : typed;
  const period = Math.floor(Date.now() / STRANGER_REPLY_MS);
  if (!given) {
    return { group: `stranger ${period}`, reply: say("This bot is private. Your id is ", code(user.id), ".") };
  }
  const group = pairing.mayGuess(userId) ? `remark ${id}` : `guesser ${period}`;
  const reply = await pairing.redeem(given, { id: userId, name: user.name }, chat).then(
    (paired) => welcome(paired, prefix),
    (error: unknown) => failure(toUserError(error)),
  );
  return { group, reply };
}
