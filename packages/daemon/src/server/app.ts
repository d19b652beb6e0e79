import type { RequestListener } from "node:http";
import {
  LIMITS,
  METHODS,
  type Method,
  type ParsedParams,
  RpcError,
  RpcRequest,
  STREAM_METHODS,
  type StreamMethod,
} from "@farhand/protocol";
import Fastify, { type FastifyError } from "fastify";
import type { Logger } from "pino";
import type * as z from "zod";
import { parseJson } from "../host/files.ts";
import { toRpcError } from "../host/to-rpc-error.ts";
import { TOOL_ROUTE } from "../tool/wire.ts";
import type { Uploads } from "../workspace/uploads.ts";
import { drain } from "./drain.ts";
import { EventStream } from "./event-stream.ts";
import { addFileRoutes } from "./file-routes.ts";
import type { Handlers } from "./handlers.ts";
import type { StreamWriter } from "./streams.ts";

type Id = string | number | null;

const refuseSchema = (): never => {
  throw new Error("Routes have no JSON Schema here; zod checks their input.");
};
/** Without these, Fastify loads compilers of its own, at a cost of megabytes. */
const NO_SCHEMAS = { buildValidator: () => refuseSchema, buildSerializer: () => refuseSchema };

/** The HTTP side of the daemon: JSON-RPC on `POST /rpc`, answered with JSON or with an event stream. */
export async function createApp(handlers: Handlers, uploads: Uploads, log: Logger): Promise<RequestListener> {
  const app = Fastify({ bodyLimit: LIMITS.rpcBodyBytes, schemaController: { compilersFactory: NO_SCHEMAS } });
  const failure = (id: Id, error: unknown): object => {
    if (!(error instanceof RpcError)) log.error({ err: error }, "a call failed");
    return { jsonrpc: "2.0", id, error: toRpcError(error).toBody() };
  };

  // `curl -d` sends a form content type, so the content type is ignored.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", { parseAs: "buffer" }, (_request, body, done) => done(null, body.toString()));
  app.setErrorHandler(async (error: FastifyError, request, reply) => {
    await drain(request.raw);
    // Fastify would close the connection, which can still break the client's last, empty write.
    reply.removeHeader("connection");
    const rpcError =
      error.code === "FST_ERR_CTP_BODY_TOO_LARGE"
        ? new RpcError("body_too_large", "The request is larger than the limit of 8 MiB.", "Send less at once.")
        : new RpcError("invalid_request", error.message);
    return reply.code(200).send(failure(null, rpcError));
  });

  app.post<{ Body: string | undefined }>("/rpc", async (request, reply) => {
    const body = parseJson(request.body ?? "");
    const id = RpcRequest.pick({ id: true }).safeParse(body).data?.id ?? null;
    let writeStream: StreamWriter;
    try {
      const { method, params } = parseRequest(body);
      if (isKeyOf(METHODS, method)) return { jsonrpc: "2.0", id, result: await call(handlers, method, params) };
      if (!isKeyOf(STREAM_METHODS, method)) throw new RpcError("unknown_method", `There is no method ${method}.`);
      writeStream = openStream(handlers, method, params);
    } catch (error) {
      return failure(id, error);
    }
    reply.hijack();
    const stream = new EventStream(reply.raw);
    await writeStream(stream).catch((error: unknown) => log.error({ err: error }, "a stream failed"));
    stream.end();
    return reply;
  });

  app.post<{ Body: string | undefined }>(TOOL_ROUTE, ({ body = "" }) => handlers.tool(body));
  addFileRoutes(app, uploads, (error) => failure(null, error));
  await app.ready();
  return (request, response) => app.routing(request, response);
}

function parseRequest(body: unknown): z.infer<typeof RpcRequest> {
  if (body === undefined) throw new RpcError("not_json", "The body is not JSON.");
  const request = RpcRequest.safeParse(body);
  if (request.success) return request.data;
  throw new RpcError("invalid_request", "The body must be one object with a method.", 'Try {"method":"health.check"}.');
}

function isKeyOf<Table extends object>(table: Table, key: string): key is Extract<keyof Table, string> {
  return Object.hasOwn(table, key);
}

function call<M extends Method>(handlers: Handlers, method: M, params: unknown): unknown {
  return handlers.calls[method](parseParams<M>(METHODS[method].params, params));
}

function openStream<M extends StreamMethod>(handlers: Handlers, method: M, params: unknown): StreamWriter {
  return handlers.streams[method](parseParams<M>(STREAM_METHODS[method].params, params));
}

function parseParams<M extends Method | StreamMethod>(schema: z.ZodType, params: unknown): ParsedParams<M> {
  const parsed = schema.safeParse(params ?? {});
  // The compiler cannot tie a schema looked up by a generic key to that key's type.
  if (parsed.success) return parsed.data as ParsedParams<M>;
  const problems = parsed.error.issues.map(({ path, message }) => `${path.join(".") || "params"}: ${message}`);
  throw new RpcError("invalid_params", `Invalid params. ${problems.join("; ")}`);
}
