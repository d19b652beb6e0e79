import { randomUUID } from "node:crypto";
import type { Socket } from "node:net";
import type { ErrorCode } from "../lib/error-codes.ts";
import { UserError } from "../lib/errors.ts";
import { outdatedHeadError } from "../platforms/terminal/outdated-head.ts";
import { type CallReply, type CallRequest, writeLineAndFlush } from "../platforms/terminal/wire.ts";

interface PendingCall {
  readonly request: CallRequest;
  state: "unsent" | "sent" | "started";
  resolve(output: unknown): void;
  reject(error: UserError): void;
}

interface Connection {
  readonly socket: Socket;
  readonly takesCalls: boolean;
  /** Node discards unread lines when a write fails, so a `call_started` may have been lost. */
  hasWriteFailed: boolean;
}

/** A client's calls that have no answer yet. They outlive a connection, and none of them ever runs twice. */
export class PendingCalls {
  private readonly calls = new Map<string, PendingCall>();
  private connection: Connection | undefined;

  constructor(private readonly onProgress?: (step: string) => void) {}

  add(operation: string, input: unknown): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const request: CallRequest = { type: "call", id: randomUUID(), operation, input };
      const call: PendingCall = { request, state: "unsent", resolve, reject };
      this.calls.set(request.id, call);
      this.send(call);
    });
  }

  connected(socket: Socket, { takesCalls }: { takesCalls: boolean }): void {
    const connection: Connection = { socket, takesCalls, hasWriteFailed: false };
    socket.on("error", (error: NodeJS.ErrnoException) => {
      if (error.syscall === "write") connection.hasWriteFailed = true;
    });
    this.connection = connection;
    for (const call of this.calls.values()) this.send(call);
  }

  /** Fails the calls that the head may have begun, and keeps the others for the next head. */
  disconnected(): void {
    for (const call of this.calls.values()) {
      const mayHaveStarted = call.state === "started" || (call.state === "sent" && this.connection?.hasWriteFailed);
      if (mayHaveStarted) this.fail(call, interruptedError());
      else call.state = "unsent";
    }
    this.connection = undefined;
  }

  receive(reply: CallReply): void {
    const call = this.calls.get(reply.id);
    if (!call) return;
    switch (reply.type) {
      case "call_started":
        call.state = "started";
        break;
      case "call_progress":
        this.onProgress?.(reply.step);
        break;
      case "call_result":
        this.calls.delete(reply.id);
        call.resolve(reply.output);
        break;
      case "call_error":
        this.fail(call, new UserError(reply.error.code as ErrorCode, reply.error));
        break;
    }
  }

  private send(call: PendingCall): void {
    if (!this.connection) return;
    if (!this.connection.takesCalls) {
      this.fail(call, outdatedHeadError());
      return;
    }
    void writeLineAndFlush(this.connection.socket, call.request).then((isSent) => {
      if (isSent && call.state === "unsent") call.state = "sent";
    });
  }

  private fail(call: PendingCall, error: UserError): void {
    this.calls.delete(call.request.id);
    call.reject(error);
  }
}

function interruptedError(): UserError {
  return new UserError("call_interrupted", {
    message: "Farhand stopped in the middle of this command, so only part of its work may be done.",
    next: "Check the result, and run the command again if you need to.",
  });
}
