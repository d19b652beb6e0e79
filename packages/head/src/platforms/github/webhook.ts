import { verify } from "@octokit/webhooks-methods";
import Fastify from "fastify";
import * as z from "zod";
import { messageOf } from "../../lib/errors.ts";
import type { Logger } from "../../lib/log.ts";
import type { Secret } from "../../lib/secrets.ts";
import { Comment } from "./comments.ts";
import type { CommentReceiver } from "./receiver.ts";

/** A comment and its pull request's description, at four bytes a character, with room to spare. */
const MAX_BYTES = 2 * 2 ** 20;
const REQUEST_MS = 30_000;
const NewComment = z.object({
  action: z.literal("created"),
  comment: Comment.refine(({ issue_url, pull_request_url }) => issue_url ?? pull_request_url),
  repository: z.object({ full_name: z.string().toLowerCase() }),
});

/** Accepts webhooks at any path. Returns a function that stops the server. */
export async function listenForWebhooks(
  { host, port, secret }: { host: string; port: number; secret: Secret },
  receiver: CommentReceiver,
  log: Logger,
): Promise<() => Promise<void>> {
  const app = Fastify({ bodyLimit: MAX_BYTES, requestTimeout: REQUEST_MS, forceCloseConnections: true });
  // The signature covers the raw body, so the body must not be parsed first.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", { parseAs: "string" }, (_request, body, done) => done(null, body));
  app.post("/*", async ({ body, headers }, reply) => {
    const raw = String(body ?? "");
    const isSigned = await verify(secret.reveal(), raw, String(headers["x-hub-signature-256"])).catch(() => false);
    if (!isSigned) return reply.code(401).send("The signature does not match bot.github.webhook_secret.");
    try {
      // A new webhook sends a form unless it is told otherwise.
      const json = raw.startsWith("payload=") ? new URLSearchParams(raw).get("payload") : raw;
      const event = NewComment.safeParse(JSON.parse(json ?? "")).data;
      if (event) await receiver.receive(event.repository.full_name, event.comment);
      return reply.code(204).send();
    } catch (error) {
      log.warn(`GitHub: a webhook failed, so the next poll will pick up its comment. ${messageOf(error)}`);
      return reply.code(503).send();
    }
  });
  await app.listen({ host, port });
  log.info(`GitHub: listening for webhooks at http://${host}:${port}/`);
  return () => app.close();
}
