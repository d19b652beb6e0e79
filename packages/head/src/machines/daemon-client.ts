import type { Socket } from "node:net";
import type { Duplex, Readable } from "node:stream";
import type { ErrorReason } from "@farhand/protocol";
import {
  Cursor,
  FILE_VERSION_HEADER,
  FileVersion,
  LIMITS,
  METHODS,
  type Method,
  type Params,
  parseStreamEvent,
  type Result,
  RpcResponse,
  type StreamEvent,
  type Upload,
  UploadResult,
} from "@farhand/protocol";
import { createParser } from "eventsource-parser";
import { type Dispatcher, Pool } from "undici";
import { UserError } from "../lib/errors.ts";
import type { Secret } from "../lib/secrets.ts";
import { nameMachine } from "./name-machine.ts";

/** Connections are opened as needed. A clone, a `/sh` or a transfer holds one, and must not keep `/stop` waiting. */
const CONNECTIONS = 32;
const CALL_TIMEOUT_MS = 25_000;
const SLOWEST_LINK_BYTES_PER_S = 8000;
const SLOW_CALLS_MS: Partial<Record<Method, number>> = {
  "project.clone": LIMITS.cloneMs,
  "git.diff": LIMITS.gitMs,
  "undo.plan": LIMITS.gitMs,
  "undo.apply": LIMITS.gitMs,
  "worktree.create": LIMITS.gitMs,
  "worktree.list": LIMITS.gitMs,
  "worktree.merge": LIMITS.gitMs,
  "worktree.push": 2 * LIMITS.gitMs,
  "worktree.remove": LIMITS.gitMs,
  "agent.list_models": LIMITS.agentQueryMs,
  "agent.check_login": 2 * LIMITS.agentQueryMs,
  "agent.list_conversations": LIMITS.agentQueryMs,
};
/** Two missed pings, and half of a third interval. */
const SILENCE_MS = 2.5 * LIMITS.pingIntervalMs;
const KEEP_ALIVE_MS = 24 * 60 * 60 * 1000;

type Request = Omit<Dispatcher.RequestOptions, "headers"> & { readonly headers?: Record<string, string> };

/** The daemon received the call and rejected it. After any other failure, the call may or may not have run. */
export class Refusal extends UserError {}

/** Whether the daemon rejected the call for a reason that a retry would not change. */
export function isFinal(error: unknown): error is Refusal {
  return error instanceof Refusal && error.code !== "shutting_down";
}

/** The events from one read of the stream. `cursor` also moves past events that this version does not know. */
export interface EventBatch {
  readonly events: readonly StreamEvent[];
  readonly cursor: string | undefined;
}

/** Speaks HTTP to a daemon over whatever stream a link opens, so that no local port is needed. */
export class DaemonClient {
  private readonly pool: Pool;
  private readonly basePath: string;
  private readonly headers: Record<string, string>;

  /** `url` and `token` are for a daemon on TCP, which may be under a path of a reverse proxy. */
  constructor(
    private readonly machine: string,
    openSocket: () => Promise<Duplex>,
    { url, token }: { url?: URL; token?: Secret } = {},
  ) {
    this.basePath = url?.pathname.replace(/\/(rpc\/?)?$/, "") ?? "";
    this.headers = token ? { authorization: `Bearer ${token.reveal()}` } : {};
    this.pool = new Pool(`http://${url?.host ?? "daemon"}`, {
      connections: CONNECTIONS,
      headersTimeout: CALL_TIMEOUT_MS,
      bodyTimeout: SILENCE_MS,
      keepAliveTimeout: KEEP_ALIVE_MS,
      keepAliveMaxTimeout: KEEP_ALIVE_MS,
      connect: (_options, done) => {
        openSocket().then(
          (stream) => done(null, asSocket(stream)),
          (error: Error) => done(error, null),
        );
      },
    });
  }

  async call<M extends Method>(method: M, params: Params<M>): Promise<Result<M>> {
    const { body } = await this.post(method, params, { workMs: SLOW_CALLS_MS[method] });
    const { data, error } = METHODS[method].result.safeParse(this.unwrap(await body.json()));
    // The compiler cannot tie a schema looked up by a generic key to that key's type.
    if (!error) return data as Result<M>;
    throw new Refusal("answer_unreadable", {
      message: `This version of Farhand cannot read the answer from ${this.machine} (${method}).`,
      next: "Update Farhand.",
      cause: error,
    });
  }

  /** Ends only by throwing, or when the daemon stops. */
  async *subscribe(params: Params<"events.subscribe">, signal?: AbortSignal): AsyncGenerator<EventBatch> {
    const { headers, body } = await this.post("events.subscribe", params, { signal });
    if (headers["content-type"] !== "text/event-stream") this.unwrap(await body.json());
    let events: StreamEvent[] = [];
    let cursor: string | undefined;
    const parser = createParser({
      onEvent: ({ id, data }) => {
        const event = parseStreamEvent(JSON.parse(data));
        if (event) events.push(event);
        cursor = event?.type === "gap" ? event.cursor : (Cursor.safeParse(id).data ?? cursor);
      },
    });
    // A read can end in the middle of a character, so the decoder holds bytes between chunks.
    const decoder = new TextDecoder();
    for await (const chunk of body) {
      parser.feed(decoder.decode(chunk, { stream: true }));
      yield { events, cursor };
      events = [];
      cursor = undefined;
    }
  }

  /** Sends a whole file, or with `size` and `offset` one chunk of it. */
  async upload(upload: Upload, content: Readable | Buffer, signal?: AbortSignal): Promise<UploadResult> {
    const { body } = await this.request({
      method: "PUT",
      path: "/files",
      query: Object.fromEntries(Object.entries(upload).filter(([, value]) => value !== undefined)),
      headers: { "content-type": "application/octet-stream" },
      body: content,
      // A stream needs no time limit here, because the link's keep-alive detects a dead connection.
      headersTimeout: Buffer.isBuffer(content) ? timeoutFor(content.length) : 0,
      signal,
    });
    return UploadResult.parse(this.unwrap(await body.json()));
  }

  /** Daemons of release 0.1 send the whole file whatever the range, and no `version`. */
  async download(
    path: string,
    range?: { offset: number; length: number },
  ): Promise<{ body: Readable; version: FileVersion | undefined }> {
    const { headers, body } = await this.request({ method: "GET", path: "/files", query: { path, ...range } });
    if (headers["content-type"] !== "application/octet-stream") this.unwrap(await body.json());
    const version = headers[FILE_VERSION_HEADER];
    return { body, version: typeof version === "string" ? FileVersion.parse(JSON.parse(version)) : undefined };
  }

  close(): void {
    void this.pool.destroy();
  }

  private unwrap(body: unknown): unknown {
    const { result, error } = RpcResponse.parse(body);
    if (!error) return result;
    // A newer daemon may give a reason that this version does not know. No code branches on it, so it is only reported.
    const reason = error.data.reason as ErrorReason;
    throw new Refusal(reason, nameMachine(this.machine, reason, { message: error.message, next: error.data.next }));
  }

  private async request({ path, headers, ...options }: Request): Promise<Dispatcher.ResponseData> {
    const response = await this.pool.request({
      ...options,
      path: this.basePath + path,
      headers: { ...this.headers, ...headers },
    });
    if (response.statusCode === 200 || response.statusCode === 401) return response;
    await response.body.dump();
    throw new Error(`something other than the daemon answered, with status ${response.statusCode}`);
  }

  private post(
    method: string,
    params: unknown,
    { workMs = 0, signal }: { workMs?: number; signal?: AbortSignal },
  ): Promise<Dispatcher.ResponseData> {
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
    return this.request({
      signal,
      headersTimeout: timeoutFor(Buffer.byteLength(body)) + workMs,
      method: "POST",
      path: "/rpc",
      headers: { "content-type": "application/json" },
      body,
    });
  }
}

/** A request can wait in SSH's buffers long after it was written, so a large one gets a longer time limit. */
function timeoutFor(bytes: number): number {
  return CALL_TIMEOUT_MS + Math.round((1000 * bytes) / SLOWEST_LINK_BYTES_PER_S);
}

/** An SSH channel lacks a few methods that undici calls on a socket, and none of them matters there. */
function asSocket(stream: Duplex): Socket {
  const socket = stream as Socket;
  for (const method of ["ref", "unref", "setNoDelay"] as const) socket[method] ??= () => socket;
  return socket;
}
