import type { FastifyRequest } from "fastify";
import * as z from "zod";
import { createOperationContext } from "../app/operation.ts";
import type { WorkerServices } from "../app/services.ts";
import { OWNER } from "../chat/platform.ts";
import { say } from "../chat/reply.ts";
import type { Actor } from "../db/repositories/inbox.ts";
import { UserError } from "../lib/errors.ts";
import type { DashboardContext } from "./extension.ts";

/** Whoever is signed in is the owner. */
export const DASHBOARD_ACTOR: Actor = { id: OWNER, name: "the dashboard", isAdmin: true, isOwner: true };

export const IdSchema = z.string().regex(/^[\w-]{1,80}$/);
const PageParams = z.object({ page: IdSchema });

/** Reads a route's `:page`. A session's page has the session's id, and any other page has a random one. */
export function pageIdOf({ params }: FastifyRequest): string {
  return PageParams.parse(params).page;
}

/** The key is in the URL because neither an `EventSource` nor an image can send a header. */
export function browserKeyOf({ query }: FastifyRequest): string {
  return z.object({ key: z.string() }).safeParse(query).data?.key ?? "";
}

export function notFoundError(message: string): UserError {
  return new UserError("gone", { message });
}

export function createDashboardContext(services: WorkerServices, request: FastifyRequest): DashboardContext {
  const pageId = PageParams.safeParse(request.params).data?.page ?? "";
  const context = createOperationContext(services, {
    actor: DASHBOARD_ACTOR,
    chat: `web:${pageId}`,
    isPrivate: true,
    // An HTTP request has one response, so there is nowhere to show progress.
    progress: async () => {},
    notify: (chat, text) => services.outbox.show(chat, `notice ${crypto.randomUUID()}`, say(text)),
  });
  return { ...context, fleet: services.fleet };
}
