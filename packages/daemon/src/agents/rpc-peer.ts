import { LIMITS } from "@farhand/protocol";
import * as z from "zod";
import type { AgentCommand } from "./driver.ts";
import { JsonProcess } from "./json-process.ts";
import { lenientOptional } from "./lenient.ts";

const METHOD_NOT_FOUND = -32601;
const INTERNAL_ERROR = -32603;

type Id = string | number;

/** The agent's request ids can collide with ours, so only `method` distinguishes a request from a response. */
const Message = z.object({
  id: lenientOptional(z.union([z.string(), z.number()])),
  method: z.string().optional(),
  params: z.unknown().optional(),
  result: z.unknown().optional(),
  error: lenientOptional(
    z.object({ code: z.number().catch(0), message: z.string().catch(""), data: z.unknown().optional() }),
  ),
});

/** A JSON-RPC error response from the agent. */
export class AgentRpcError extends Error {
  constructor(
    readonly code: number,
    message: string,
    readonly data: unknown,
  ) {
    super(message);
  }
}

export interface RpcListener {
  onNotification(message: { method: string; params: unknown }): void;
  /** Resolves with undefined for an unknown request. The signal aborts when the request is cancelled. */
  onRequest(message: { method: string; params: unknown }, signal: AbortSignal): Promise<object | undefined>;
  lineTooLong(): void;
}

/** A child process that speaks JSON-RPC in both directions, as Codex and every ACP agent do. */
export class RpcPeer {
  readonly child: JsonProcess;
  private lastId = 0;
  private readonly calls = new Map<Id, (answer: z.infer<typeof Message>) => void>();
  private readonly requests = new Map<Id, AbortController>();

  constructor(
    command: AgentCommand,
    args: readonly string[],
    private readonly listener: RpcListener,
  ) {
    this.child = new JsonProcess(command, args, {
      message: (data) => this.read(data),
      lineTooLong: () => listener.lineTooLong(),
    });
    void this.child.exited.then(() => this.cancelAllRequests());
  }

  /**
   * Never settles after the process has exited: the exit ends the turn, with a better message than a failed call could
   * give.
   */
  async call<T>(method: string, params: object, result: z.ZodType<T>): Promise<T> {
    const id = ++this.lastId;
    const answer = await new Promise<z.infer<typeof Message>>((resolve) => {
      this.calls.set(id, resolve);
      this.send({ id, method, params });
    });
    if (answer.error) throw new AgentRpcError(answer.error.code, answer.error.message, answer.error.data);
    const parsed = result.safeParse(answer.result);
    if (!parsed.success) throw new Error(`Farhand could not read its response to ${method}`);
    return parsed.data;
  }

  /** For a call whose outcome is reported by notifications. */
  callIgnoringErrors(method: string, params: object): Promise<unknown> {
    return this.call(method, params, z.unknown()).catch(() => {});
  }

  notify(method: string, params?: object): void {
    this.send({ method, params });
  }

  cancelRequest(id: Id): void {
    this.requests.get(id)?.abort();
  }

  cancelAllRequests(): void {
    for (const request of this.requests.values()) request.abort();
  }

  private read(data: unknown): void {
    const message = Message.safeParse(data).data;
    if (!message) return;
    const { id, method, params } = message;
    if (method !== undefined && id !== undefined) void this.answer(id, method, params);
    else if (method !== undefined) this.listener.onNotification({ method, params });
    else if (id !== undefined) {
      this.calls.get(id)?.(message);
      this.calls.delete(id);
    }
  }

  /** The agent blocks on every request, so even a cancelled or unknown one gets a response. */
  private async answer(id: Id, method: string, params: unknown): Promise<void> {
    const abort = new AbortController();
    this.requests.set(id, abort);
    try {
      const result = await this.listener.onRequest({ method, params }, abort.signal);
      this.send(result ? { id, result } : { id, error: { code: METHOD_NOT_FOUND, message: "Method not found" } });
    } catch (error) {
      this.send({ id, error: { code: INTERNAL_ERROR, message: String(error) } });
    }
    this.requests.delete(id);
  }

  private send(message: object): void {
    this.child.send({ jsonrpc: "2.0", ...message });
  }
}

/** Starts a short-lived agent process, runs `ask` against it, and closes it. */
export async function queryAgent<T>(
  command: AgentCommand,
  args: readonly string[],
  ask: (peer: RpcPeer) => Promise<T>,
): Promise<T> {
  const peer = new RpcPeer(command, args, {
    onNotification: () => {},
    onRequest: async () => undefined,
    lineTooLong: () => {},
  });
  let timer: NodeJS.Timeout | undefined;
  const timedOut = new Promise<never>((_resolve, reject) => {
    timer = setTimeout(reject, LIMITS.agentQueryMs, new Error(`it did not answer in ${LIMITS.agentQueryMs / 1000} s`));
  });
  const ended = peer.child.exited.then(({ description }) => Promise.reject(new Error(`it ${description}`)));
  try {
    return await Promise.race([ask(peer), ended, timedOut]);
  } finally {
    clearTimeout(timer);
    peer.child.close();
  }
}
