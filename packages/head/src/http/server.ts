import { isIPv6 } from "node:net";
import { LIMITS } from "@farhand/protocol";
import Fastify, { type FastifyInstance } from "fastify";
import * as z from "zod";
import type { Feature } from "../app/feature.ts";
import type { WorkerServices } from "../app/services.ts";
import type { AdapterHost } from "../chat/adapter.ts";
import type { WebConfig } from "../config/config.ts";
import { errorCode, messageOf, toUserError, UserError } from "../lib/errors.ts";
import { toRedactedJson } from "../lib/secrets.ts";
import type { DashboardAuth } from "./dashboard-auth.ts";
import { browserKeyOf } from "./request.ts";
import { addRoutes } from "./routes.ts";
import { Sampler } from "./sampler.ts";
import { readSite } from "./site.ts";

const DEFAULT_PORTS = Array.from({ length: 20 }, (_, index) => 8080 + index);
const HTTP_STATUSES: Readonly<Record<string, number>> = {
  signed_out: 401,
  wrong_code: 401,
  foreign: 403,
  gone: 404,
  too_many_guesses: 429,
  internal: 500,
};

export interface ServerOptions {
  readonly services: WorkerServices;
  readonly features: readonly Feature[];
  readonly host: AdapterHost;
  readonly auth: DashboardAuth;
}

export interface Listening {
  readonly origin: string;
  close(): Promise<void>;
}

export async function listen(options: ServerOptions): Promise<Listening> {
  const { auth, services } = options;
  const { config, fleet, redact, log } = services;
  const { files, signInPage, policy } = readSite();
  const sampler = new Sampler(() => fleet.all());
  const app = Fastify({ bodyLimit: 8 * LIMITS.promptBytes, forceCloseConnections: true });
  app.setReplySerializer((value) => toRedactedJson(value, redact));
  app.setErrorHandler((thrown, _request, reply) => {
    const isMalformed = thrown instanceof z.ZodError || errorCode(thrown)?.startsWith("FST_");
    const { code, message, next } = isMalformed
      ? new UserError("bad_arguments", { message: messageOf(thrown) })
      : toUserError(thrown);
    if (code === "internal") log.error({ err: thrown }, "the dashboard failed");
    return reply.code(HTTP_STATUSES[code] ?? 400).send({ message, next });
  });

  // This is the only access check. It runs before any route, and before the body is read.
  app.addHook("onRequest", async (request, reply) => {
    const { headers, method } = request;
    const route = request.routeOptions.url ?? "";
    reply.headers({
      "content-security-policy": policy,
      "x-content-type-options": "nosniff",
      "cross-origin-resource-policy": "same-origin",
      "cross-origin-opener-policy": "same-origin",
      "referrer-policy": "same-origin",
      "cache-control": "no-store",
    });
    if (!auth.isOwnHost(headers) || !auth.isOwnOrigin(method, headers)) {
      throw new UserError("foreign", {
        message: "The dashboard is not served at this address.",
        next: "If you use a proxy, set `webui.url` in the config to its address.",
      });
    }
    if (route === "/sign-in" && method === "POST") return undefined;
    if (await auth.isSignedIn(headers, files.has(route) ? undefined : browserKeyOf(request))) return undefined;
    if (route === "/" || request.url === "/sign-in") {
      return reply.code(401).type("text/html; charset=utf-8").send(signInPage);
    }
    throw new UserError("signed_out", {
      message: "You are not signed in.",
      next: "Run `farhand web` to get a sign-in link.",
    });
  });

  app.post("/sign-in", { bodyLimit: 1024 }, async ({ body, headers, ip }, reply) => {
    const { cookie, key } = await auth.signIn(z.object({ token: z.string() }).parse(body).token, ip, headers);
    return reply.header("set-cookie", cookie).send({ key });
  });
  for (const [path, { type, bytes, gzipped }] of files) {
    app.get(path, ({ headers }, reply) => {
      if (path.startsWith("/assets/")) reply.header("cache-control", "private, max-age=31536000, immutable");
      const useGzip = gzipped && headers["accept-encoding"]?.includes("gzip");
      if (useGzip) reply.header("content-encoding", "gzip");
      return reply
        .header("vary", "accept-encoding")
        .type(type)
        .send(useGzip ? gzipped : bytes);
    });
  }
  addRoutes(app, options, sampler);

  const origin = await openPort(app, config.bot.webui);
  log.info(`The dashboard is at ${origin}`);
  sampler.start();
  return {
    origin,
    async close() {
      sampler.stop();
      await app.close();
    },
  };
}

/** Listens on the configured port, or else on the first default port that is free. Returns the origin. */
async function openPort(app: FastifyInstance, { host, port: configuredPort }: WebConfig): Promise<string> {
  let cause: unknown;
  for (const port of configuredPort === undefined ? DEFAULT_PORTS : [configuredPort]) {
    try {
      await app.listen({ host, port });
      if (host === "0.0.0.0" || host === "::") return `http://127.0.0.1:${port}`;
      return `http://${isIPv6(host) ? `[${host}]` : host}:${port}`;
    } catch (error) {
      cause = error;
    }
  }
  throw new UserError("port_unusable", {
    message: `The dashboard cannot open its port: ${messageOf(cause)}.`,
    next: "Set another `webui.port` or `webui.host` in the config.",
    cause,
  });
}
