import { randomUUID } from "node:crypto";
import type { Socket } from "node:net";
import { withoutLogin } from "@farhand/protocol";
import { createOperationContext, type Operation } from "../../app/operation.ts";
import type { WorkerServices } from "../../app/services.ts";
import { say } from "../../chat/reply.ts";
import { retryWhileStoreFails } from "../../db/health.ts";
import type { Actor } from "../../db/repositories/inbox.ts";
import { toUserError, UserError } from "../../lib/errors.ts";
import type { Redact } from "../../lib/secrets.ts";
import { toRedactedJson } from "../../lib/secrets.ts";
import { withTimeout } from "../../lib/timing.ts";
import { outdatedHeadError } from "./outdated-head.ts";
import { type CallRequest, type FromHead, writeLine, writeLineAndFlush } from "./wire.ts";

/** The terminal that a call comes from. */
export interface CallOrigin {
  readonly socket: Socket;
  readonly actor: Actor;
  readonly chat: string;
  readonly cwd: string;
}

/** Runs the operations that the command line calls over the head's socket, each at most once. */
export class CallServer {
  private readonly running = new Set<Promise<void>>();
  private isStopping = false;

  /** `getServices` is a function because the services include the terminal platform, which needs this server first. */
  constructor(
    private readonly operations: readonly Operation[],
    private readonly getServices: () => WorkerServices,
  ) {}

  /** A stopping head leaves the call unanswered. The client sends it to the next head when the socket closes. */
  accept(origin: CallOrigin, request: CallRequest): void {
    if (this.isStopping) return;
    const done = this.serve(origin, request).finally(() => this.running.delete(done));
    this.running.add(done);
  }

  /** Gives running calls a while to finish. The client reports one that does not. */
  async stop(timeoutMs: number): Promise<void> {
    this.isStopping = true;
    await withTimeout(timeoutMs, Promise.all(this.running));
  }

  private async serve(origin: CallOrigin, request: CallRequest): Promise<void> {
    const { socket, chat } = origin;
    const { id } = request;
    const { redact, log } = this.getServices();
    if (!(await this.record(socket))) return;
    // The client repeats any call for which it has not read this line, so the line must leave before the work starts.
    if (!(await writeLineAndFlush(socket, { type: "call_started", id }))) return;
    let answer: FromHead;
    try {
      answer = { type: "call_result", id, output: maskStrings(await this.run(origin, request), redact) };
    } catch (thrown) {
      const { code, message, next, remedy, offers } = toUserError(thrown);
      if (code === "internal") log.error({ err: thrown, chat, operation: request.operation }, "a call failed");
      const details = { message: withoutLogin(message), next: next && withoutLogin(next), remedy, offers };
      answer = { type: "call_error", id, error: { code, ...maskStrings(details, redact) } };
    }
    writeLine(socket, answer);
  }

  /**
   * Counts the call in the store, by which a restored store is recognised. Like a chat's input, the call waits here while
   * the store fails. Returns false if the client or this head has gone meanwhile.
   */
  private async record(socket: Socket): Promise<boolean> {
    const { store, log } = this.getServices();
    const isWanted = (): boolean => socket.writable && !this.isStopping;
    try {
      await retryWhileStoreFails(() => store.transaction(({ meta }) => meta.countCall()), isWanted);
      return true;
    } catch (err) {
      log.warn({ err }, "a call was not started");
      // The client sends the call again when it has reconnected.
      socket.destroy();
      return false;
    }
  }

  private async run({ socket, actor, chat, cwd }: CallOrigin, request: CallRequest): Promise<unknown> {
    const operation = this.operations.find(({ name }) => name === request.operation);
    if (!operation) throw outdatedHeadError();
    const services = this.getServices();
    const noticeGroup = `call ${randomUUID()}`;
    const { call } = createOperationContext(services, {
      actor,
      chat,
      isPrivate: true,
      cwd,
      progress: async (step) =>
        writeLine(socket, { type: "call_progress", id: request.id, step: services.redact(step) }),
      notify: (target, text) => services.outbox.show(target, noticeGroup, say(text)),
    });
    return call(operation, parseInput(operation, request.input));
  }
}

function parseInput(operation: Operation, input: unknown): unknown {
  const parsed = operation.input.safeParse(input);
  if (parsed.success) return parsed.data;
  const problems = parsed.error.issues.map(({ path, message }) => `${path.join(".") || "input"}: ${message}`);
  throw new UserError("bad_arguments", {
    message: `The input of ${operation.name} is not valid (${problems.join("; ")}).`,
  });
}

function maskStrings<T>(value: T, redact: Redact): T {
  if (value === undefined) return value;
  return JSON.parse(toRedactedJson(value, redact));
}
