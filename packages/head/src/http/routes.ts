import fs from "node:fs";
import { basename } from "node:path";
import { withoutLogin } from "@farhand/protocol";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import * as z from "zod";
import { usage } from "../app/command.ts";
import { splitCommand } from "../app/parse-command.ts";
import type { OutgoingFile } from "../chat/adapter.ts";
import type { FilePool } from "../db/file-pool.ts";
import { promptOf } from "../db/repositories/turns.ts";
import { COMMANDS } from "../features/all.ts";
import { UserError } from "../lib/errors.ts";
import { Args, InvocationSchema } from "../lib/invocation.ts";
import { isImage } from "./cards.ts";
import { toChanges } from "./changes.ts";
import { VISITOR } from "./dashboard-auth.ts";
import { feedReaders } from "./feeds/all.ts";
import { readPage } from "./page-feed.ts";
import type { Sampler } from "./sampler.ts";
import type { WebServices } from "./server.ts";
import { serveStream } from "./stream.ts";
import type { CommandRow, Said } from "./wire.ts";

const Id = z.string().regex(/^[\w-]{1,80}$/);
const OfPage = z.object({ page: Id });
const Upload = z.object({ ref: z.string(), name: z.string(), type: z.string(), size: z.number() });
const said: z.ZodType<Said> = z.discriminatedUnion("kind", [
  z.object({
    kind: z.literal("text"),
    text: z.string(),
    literal: z.boolean().optional(),
    files: z.array(Upload).optional(),
  }),
  z.object({ kind: z.literal("command"), command: z.string(), args: Args }),
  z.object({ kind: z.literal("button"), buttonId: z.string(), text: z.string().optional() }),
  z.object({ kind: z.literal("action"), invocation: InvocationSchema }),
]);

const gone = (what: string): UserError => new UserError("gone", { message: `That ${what} is no longer at hand.` });

/** In the address, since neither a stream nor an image can have a header. */
export function keyIn({ query }: FastifyRequest): string {
  return z.object({ key: z.string() }).safeParse(query).data?.key ?? "";
}

/** All of these are reached only by a browser that is signed in. Whatever changes something goes to the engine. */
export function addRoutes(app: FastifyInstance, services: WebServices, sampler: Sampler): void {
  const { store, fleet, host, auth: door, pools, redact, log } = services;
  const from = ({ params }: FastifyRequest): { chat: { id: string; isPrivate: true }; user: typeof VISITOR } => ({
    chat: { id: OfPage.parse(params).page, isPrivate: true },
    user: VISITOR,
  });

  app.post("/api/pages/:page/input", async (request) => {
    const { id, content } = z.object({ id: Id, content: said }).parse(request.body);
    const { chat, user } = from(request);
    // A prompt is shown by its turn.
    if (content.kind === "text" && !content.literal && splitCommand(COMMANDS, content.text)) {
      await store.transaction(({ pages }) => pages.put(chat.id, `typed-${id}`, { typed: withoutLogin(content.text) }));
    }
    await host.receive({ id, chat, user, content });
    return {};
  });

  app.post("/api/pages/:page/complete", (request) =>
    host.complete({
      ...from(request),
      ...z.object({ command: z.string(), option: z.string(), args: Args }).parse(request.body),
    }),
  );

  app.get("/api/pages/:page/stream", { exposeHeadRoute: false }, (request, reply) => {
    const { headers, query } = request;
    const { feeds, cursor } = z
      .object({ feeds: z.string().max(500).default(""), cursor: z.string().optional() })
      .parse(query);
    const readers = new Map<string, (about: string) => Promise<unknown>>(
      Object.entries(feedReaders({ store, fleet, sampler })),
    );
    const wanted = feeds.split(",").flatMap((feed) => {
      const [name = "", about = ""] = feed.split(":");
      const read = readers.get(name);
      return read ? [[feed, () => read(about)] as const] : [];
    });
    const wish = {
      feeds: new Map(wanted),
      page: from(request).chat.id,
      cursor: headers["last-event-id"]?.toString() ?? cursor,
      isStillSignedIn: () => door.admits(headers),
    };
    reply.hijack().raw.writeHead(200, {
      "content-type": "text/event-stream",
      "cache-control": "no-store, no-transform",
      "x-accel-buffering": "no",
    });
    serveStream(store, redact, reply.raw, wish).catch((err: unknown) => log.debug({ err }, "a browser's stream broke"));
  });

  app.get("/api/pages/:page/entries", ({ params, query }) => {
    const number = z.coerce.number().optional();
    const {
      turn,
      position = 0,
      q,
    } = z.object({ turn: number, position: number, q: z.string().optional() }).parse(query);
    return readPage(store, OfPage.parse(params).page, {
      before: turn === undefined ? undefined : [turn, position],
      query: q,
    });
  });

  app.get("/api/pages/:page/changes", async ({ params }) => {
    const session = await store.sessions.byId(OfPage.parse(params).page);
    const machine = session && fleet.byName(session.machine);
    if (!machine) throw gone("session or its machine");
    return toChanges(await machine.call("git.diff", { path: session.path, settings: machine.settings }));
  });

  app.get("/api/commands", (): CommandRow[] =>
    COMMANDS.filter(({ group }) => group).map((command) => ({
      name: command.name,
      usage: usage(command),
      summary: command.summary,
      args: (command.args ?? []).map(({ name }) => name),
      flags: (command.flags ?? []).map(({ name, isSwitch }) => ({ name, isSwitch })),
    })),
  );

  app.addContentTypeParser("application/octet-stream", (_request, _body, done) => done(null));
  app.post("/api/uploads", async ({ raw, query }) => ({
    ref: basename(await pools.staged.add(z.object({ name: z.string() }).parse(query).name, raw)),
  }));

  app.get("/api/messages/:ref/file", async ({ params }, reply) => {
    const content = (await store.pages.byRef(z.object({ ref: Id }).parse(params).ref))?.content;
    return sendFile(reply, pools.downloads, content && "file" in content ? content.file : undefined);
  });

  app.get("/api/turns/:turn/files/:index", async ({ params }, reply) => {
    const { turn: id, index } = z.object({ turn: z.coerce.number().int(), index: z.coerce.number() }).parse(params);
    const turn = await store.turns.byId(id);
    return sendFile(reply, pools.uploads, turn && promptOf(turn).files[index]);
  });

  app.post("/api/sign-out", async ({ headers }) => {
    await door.signOut(headers);
    return {};
  });
}

/** What is no plain picture is only ever saved, so nothing that an agent made can run as this page. */
async function sendFile(reply: FastifyReply, pool: FilePool, wanted: OutgoingFile | undefined): Promise<FastifyReply> {
  const file = wanted && (await pool.resolve(wanted));
  if (!file) throw gone("file");
  const name = Buffer.from(file.name).toString("hex").replace(/../g, "%$&");
  return reply
    .header("content-security-policy", "sandbox; default-src 'none'; img-src 'self'; style-src 'unsafe-inline'")
    .header("content-disposition", `${isImage(file.type) ? "inline" : "attachment"}; filename*=UTF-8''${name}`)
    .type(isImage(file.type) ? file.type : "application/octet-stream")
    .send("path" in file ? fs.createReadStream(file.path) : Buffer.from(file.text));
}
