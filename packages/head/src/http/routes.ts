import fs from "node:fs";
import { basename } from "node:path";
import { withoutLogin } from "@farhand/protocol";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import * as z from "zod";
import { usage } from "../app/command.ts";
import { commandsOf } from "../app/feature.ts";
import { splitCommand } from "../app/parse-command.ts";
import type { Incoming, OutgoingFile } from "../chat/adapter.ts";
import type { FilePool } from "../db/file-pool.ts";
import { promptOf } from "../db/repositories/turns.ts";
import { ArgsSchema, InvocationSchema } from "../lib/invocation-schemas.ts";
import { isImage } from "./cards.ts";
import type { DashboardContext } from "./extension.ts";
import { collectFeeds } from "./feeds/all.ts";
import { readPage } from "./page-feed.ts";
import { createDashboardContext, DASHBOARD_ACTOR, IdSchema, notFoundError, pageIdOf } from "./request.ts";
import type { Sampler } from "./sampler.ts";
import type { ServerOptions } from "./server.ts";
import { serveStream } from "./stream.ts";
import type { CommandRow, PageInput } from "./wire.ts";

const UploadSchema = z.object({ ref: z.string(), name: z.string(), type: z.string(), size: z.number() });
const PageInputSchema: z.ZodType<PageInput> = z.discriminatedUnion("kind", [
  z.object({
    kind: z.literal("text"),
    text: z.string(),
    literal: z.boolean().optional(),
    files: z.array(UploadSchema).optional(),
  }),
  z.object({ kind: z.literal("command"), command: z.string(), args: ArgsSchema }),
  z.object({ kind: z.literal("button"), buttonId: z.string(), text: z.string().optional() }),
  z.object({ kind: z.literal("action"), invocation: InvocationSchema }),
]);

const EntriesQuery = z.object({
  turn: z.coerce.number().optional(),
  position: z.coerce.number().default(0),
  q: z.string().optional(),
});

/** Only a signed-in browser reaches these routes. Anything that makes a change goes to the engine as chat input. */
export function addRoutes(app: FastifyInstance, options: ServerOptions, sampler: Sampler): void {
  const { services, features, host, auth } = options;
  const { store, pools, redact, log } = services;
  const commands = commandsOf(features);
  const extensions = features.flatMap(({ dashboard }) => dashboard ?? []);
  const feedFactories = collectFeeds(extensions, sampler);
  const featureTopics = extensions.flatMap(({ topics }) => topics ?? []);
  const contextOf = (request: FastifyRequest): DashboardContext => createDashboardContext(services, request);

  for (const extension of extensions) extension.addRoutes?.(app, contextOf);

  app.post("/api/pages/:page/input", async (request) => {
    const { id, content } = z.object({ id: IdSchema, content: PageInputSchema }).parse(request.body);
    const { chat, user } = originOf(request);
    // A typed command is stored so that the page shows it. A prompt is already shown as part of its turn.
    if (content.kind === "text" && !content.literal && splitCommand(commands, content.text)) {
      await store.transaction(({ pages }) => pages.put(chat.id, `typed-${id}`, { typed: withoutLogin(content.text) }));
    }
    await host.receive({ id, chat, user, content });
    return {};
  });

  app.post("/api/pages/:page/complete", (request) =>
    host.complete({
      ...originOf(request),
      ...z.object({ command: z.string(), option: z.string(), args: ArgsSchema }).parse(request.body),
    }),
  );

  app.get("/api/pages/:page/stream", { exposeHeadRoute: false }, (request, reply) => {
    const { headers, query } = request;
    const { feeds, cursor } = z
      .object({ feeds: z.string().max(500).default(""), cursor: z.string().optional() })
      .parse(query);
    const context = contextOf(request);
    const readers = new Map<string, () => Promise<unknown>>();
    for (const feed of feeds.split(",")) {
      const [name = "", argument = ""] = feed.split(":");
      const createReader = feedFactories.get(name);
      if (createReader) readers.set(feed, createReader(context, argument));
    }
    const streamOptions = {
      feeds: readers,
      featureTopics,
      page: pageIdOf(request),
      cursor: headers["last-event-id"]?.toString() ?? cursor,
      isStillSignedIn: () => auth.isSignedIn(headers),
    };
    reply.hijack().raw.writeHead(200, {
      "content-type": "text/event-stream",
      "cache-control": "no-store, no-transform",
      "x-accel-buffering": "no",
    });
    serveStream(store, redact, reply.raw, streamOptions).catch((err: unknown) =>
      log.debug({ err }, "a browser's stream failed"),
    );
  });

  app.get("/api/pages/:page/entries", (request) => {
    const { turn, position, q } = EntriesQuery.parse(request.query);
    return readPage(store, pageIdOf(request), {
      before: turn === undefined ? undefined : [turn, position],
      query: q,
    });
  });

  app.get("/api/commands", (): CommandRow[] =>
    commands
      .filter(({ group }) => group)
      .map((command) => ({
        name: command.name,
        usage: usage(command),
        summary: command.summary,
        args: (command.args ?? []).map(({ name }) => name),
        flags: (command.flags ?? []).map(({ name, isSwitch }) => ({ name, isSwitch })),
      })),
  );

  // An upload is streamed to disk, so its body is left unparsed.
  app.addContentTypeParser("application/octet-stream", (_request, _body, done) => done(null));
  app.post("/api/uploads", async ({ raw, query }) => ({
    ref: basename(await pools.staged.add(z.object({ name: z.string() }).parse(query).name, raw)),
  }));

  app.get("/api/messages/:ref/file", async ({ params }, reply) => {
    const content = (await store.pages.byRef(z.object({ ref: IdSchema }).parse(params).ref))?.content;
    return sendFile(reply, pools.downloads, content && "file" in content ? content.file : undefined);
  });

  app.get("/api/turns/:turn/files/:index", async ({ params }, reply) => {
    const { turn: id, index } = z.object({ turn: z.coerce.number().int(), index: z.coerce.number() }).parse(params);
    const turn = await store.turns.byId(id);
    return sendFile(reply, pools.uploads, turn && promptOf(turn).files[index]);
  });

  app.post("/api/sign-out", async ({ headers }) => {
    await auth.signOut(headers);
    return {};
  });
}

function originOf(request: FastifyRequest): Pick<Incoming, "chat" | "user"> {
  return { chat: { id: pageIdOf(request), isPrivate: true }, user: { id: "owner", name: DASHBOARD_ACTOR.name } };
}

/** Any file but a plain image is sent as a download, so that a file from an agent never runs in the dashboard's origin. */
async function sendFile(
  reply: FastifyReply,
  pool: FilePool,
  requested: OutgoingFile | undefined,
): Promise<FastifyReply> {
  const file = requested && (await pool.resolve(requested));
  if (!file) throw notFoundError("That file is no longer available.");
  // Percent-encodes every byte of the name.
  const name = Buffer.from(file.name).toString("hex").replace(/../g, "%$&");
  return reply
    .header("content-security-policy", "sandbox; default-src 'none'; img-src 'self'; style-src 'unsafe-inline'")
    .header("content-disposition", `${isImage(file.type) ? "inline" : "attachment"}; filename*=UTF-8''${name}`)
    .type(isImage(file.type) ? file.type : "application/octet-stream")
    .send("path" in file ? fs.createReadStream(file.path) : Buffer.from(file.text));
}
