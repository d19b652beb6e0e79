import { randomUUID } from "node:crypto";
import fs from "node:fs";
import type { Socket } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { InputOf, Operation, OutputOf } from "../app/operation.ts";
import { hasCode, UserError } from "../lib/errors.ts";
import { homeFolder } from "../lib/paths.ts";
import { connectToHead } from "../platforms/terminal/socket.ts";
import {
  CALLS_CAPABILITY,
  FromHead,
  readLines,
  type TerminalInput,
  type TerminalMessage,
  type TurnReport,
  writeLine,
} from "../platforms/terminal/wire.ts";
import type { Head, HeadOptions } from "../runtime/head.ts";
import { PendingCalls } from "./pending-calls.ts";

const CONNECT_TIMEOUT_MS = 90_000;
const RETRY_MS = 50;
/** After a temporary head steps down, this gives the head that asked for the home time to lock it. */
const HANDOVER_DELAY_MS = 500;
/** Another terminal may be in the middle of a `/start` on this process's head. */
const STOP_TIMEOUT_MS = 60_000;
const MAX_QUERY_ATTEMPTS = 3;
const MAX_LOG_BYTES = 16 * 2 ** 20;

export interface ClientOptions {
  readonly configFile: string | undefined;
  /** Without it, the head picks the lowest-numbered chat that is free. */
  readonly chat?: string;
  readonly colour: boolean;
  onMessage(message: TerminalMessage): void;
  onRemoved?(ref: string): void;
  /** Gets the steps of a slow operation. */
  onProgress?(step: string): void;
}

interface PendingInput {
  readonly content: TerminalInput | undefined;
  resolve(turn: TurnReport | undefined): void;
}

/** A terminal's connection to a chat. It uses the running head or starts a temporary one, and reconnects if that stops. */
export class HeadClient {
  /** Rejects if the head stops and no other can be reached or started. */
  readonly failed: Promise<never>;
  private fail: (error: unknown) => void = () => {};
  private socket: Socket | undefined;
  private chat: string | undefined;
  private ownHead: Head | undefined;
  private ownOptions: HeadOptions | undefined;
  private steppingDown: Promise<unknown> | undefined;
  private closing = false;
  private readonly pendingInputs = new Map<string, PendingInput>();
  private readonly calls: PendingCalls;

  constructor(private readonly options: ClientOptions) {
    this.chat = options.chat;
    this.calls = new PendingCalls(options.onProgress);
    this.failed = new Promise((_resolve, reject) => {
      this.fail = reject;
    });
    this.failed.catch(() => {});
  }

  /** Returns the name of the session that the chat is in. */
  async open(): Promise<string | undefined> {
    const socket = await this.connect();
    const { chat, options } = this;
    return new Promise((resolve) => {
      readLines(socket, FromHead, (line) => {
        if (line.type === "message") options.onMessage(line.message);
        else if (line.type === "removed") options.onRemoved?.(line.ref);
        else if (line.type === "settled") this.resolveInputs(line.id, line.turn);
        else if (line.type === "welcome") {
          this.chat = line.chat;
          this.socket = socket;
          // Sending an input again is safe, because the head deduplicates inputs by id.
          for (const [id, { content }] of this.pendingInputs) writeLine(socket, { type: "input", id, content });
          this.calls.connected(socket, { takesCalls: line.capabilities?.includes(CALLS_CAPABILITY) ?? false });
          resolve(line.session);
        } else if ("id" in line) this.calls.receive(line);
      });
      socket.on("close", () => {
        this.socket = undefined;
        if (this.closing) return;
        this.calls.disconnected();
        this.open().then(resolve, this.fail);
      });
      writeLine(socket, { type: "hello", chat, cwd: process.cwd(), colour: options.colour });
    });
  }

  /** Sends the input, if there is one. Resolves when the chat is idle, with the turn of its last prompt. */
  sendAndWait(content?: TerminalInput): Promise<TurnReport | undefined> {
    const id = randomUUID();
    if (this.socket) writeLine(this.socket, { type: "input", id, content });
    return Promise.race([
      new Promise<TurnReport | undefined>((resolve) => this.pendingInputs.set(id, { content, resolve })),
      this.failed,
    ]);
  }

  /** As `sendAndWait`, with nothing to send. */
  waitUntilIdle(): Promise<TurnReport | undefined> {
    return this.sendAndWait();
  }

  /**
   * Runs an operation in the head, and throws a `UserError` if it fails. Import the operation with `import type`, so
   * that the head's code is not loaded: `client.call<typeof startSession>("session.start", { machine, path })`.
   */
  call<Op extends Operation = never>(name: Op["name"], input: InputOf<Op>): Promise<OutputOf<Op>> {
    return Promise.race([this.calls.add(name, input) as Promise<OutputOf<Op>>, this.failed]);
  }

  /** As `call`, for an operation that changes nothing. It is repeated if the head stops before it answers. */
  async query<Op extends Operation = never>(name: Op["name"], input: InputOf<Op>): Promise<OutputOf<Op>> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.call<Op>(name, input);
      } catch (error) {
        if (!hasCode(error, "call_interrupted") || attempt === MAX_QUERY_ATTEMPTS) throw error;
      }
    }
  }

  async close({ hurry = false } = {}): Promise<void> {
    this.closing = true;
    this.socket?.end();
    await this.ownHead?.stop(hurry ? 0 : STOP_TIMEOUT_MS);
  }

  private resolveInputs(id: string, turn: TurnReport | undefined): void {
    if (!this.pendingInputs.has(id)) return;
    for (const [earlier, { resolve }] of this.pendingInputs) {
      this.pendingInputs.delete(earlier);
      resolve(turn);
      if (earlier === id) return;
    }
  }

  private async connect(): Promise<Socket> {
    const home = homeFolder();
    await this.steppingDown;
    const deadline = performance.now() + CONNECT_TIMEOUT_MS;
    while (performance.now() < deadline) {
      const socket = await connectToHead(home);
      if (socket) return socket;
      if (this.ownHead || !(await this.startOwnHead(home))) await sleep(RETRY_MS);
    }
    const next = "Stop that `farhand` process, or set FARHAND_HOME to another folder.";
    throw new UserError("head_silent", { message: `The head in ${home} does not answer.`, next });
  }

  private async startOwnHead(home: string): Promise<boolean> {
    // These are loaded only now, so that a terminal that finds a head starts quickly.
    const [{ startHead }, { loadConfig }, { headOptions, requireValidConfig }] = await Promise.all([
      import("../runtime/head.ts"),
      import("../runtime/config.ts"),
      import("./head-options.ts"),
    ]);
    if (!this.ownOptions) {
      const loaded = loadConfig(this.options.configFile);
      if (loaded.isFromWorkingFolder) console.error(`Using the config ${loaded.file}.`);
      this.ownOptions = headOptions(requireValidConfig(loaded), logTo(join(home, "head.log")));
    }
    const stepDown = (): void => {
      const { ownHead } = this;
      this.ownHead = undefined;
      if (ownHead) this.steppingDown = ownHead.stop(STOP_TIMEOUT_MS).then(() => sleep(HANDOVER_DELAY_MS));
    };
    this.ownHead = await startHead({ ...this.ownOptions, stepDown });
    const head = this.ownHead;
    // Stopping closes the socket, and the client then starts another head or reports why it cannot.
    void head?.lost.then(() => {
      if (this.ownHead === head && !this.closing) stepDown();
    });
    return head !== undefined;
  }
}

function logTo(file: string): (line: string) => void {
  return (line) => {
    try {
      if ((fs.statSync(file, { throwIfNoEntry: false })?.size ?? 0) > MAX_LOG_BYTES) fs.renameSync(file, `${file}.1`);
      fs.appendFileSync(file, line, { mode: 0o600 });
    } catch {
      // On a full disk the log line is lost, but the chat must keep working.
    }
  };
}
