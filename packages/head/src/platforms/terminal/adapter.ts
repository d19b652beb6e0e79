import type { Socket } from "node:net";
import { LIMITS } from "@farhand/protocol";
import {
  type AdapterHost,
  type Budget,
  type ChatAdapter,
  DeliveryError,
  type Incoming,
  type Outgoing,
} from "../../chat/adapter.ts";
import { code, paragraph } from "../../chat/reply.ts";
import { retryWhileStoreFails } from "../../db/health.ts";
import type { Logger } from "../../lib/log.ts";
import { toTerminalMessage } from "./ansi.ts";
import { RECEIVED_FILE_DAYS, saveReceivedFile } from "./received-files.ts";
import { listenInHome } from "./socket.ts";
import {
  CALLS_CAPABILITY,
  type CallRequest,
  type DashboardAction,
  type HeadStatus,
  readLines,
  ToHead,
  type TurnReport,
  writeLine,
} from "./wire.ts";

/** What the command line needs from the head, beyond what a chat app needs. */
export interface TerminalServices {
  /** Stops a temporary head so that another can take its home. It is unset for a permanent head. */
  readonly stepDown: (() => void) | undefined;
  status(): HeadStatus;
  web(action: DashboardAction): Promise<{ link?: string; problem?: string }>;
  /** Shows again what is unfinished in a chat, since a new terminal has an empty screen. Returns its session's name. */
  enter(chatId: string): Promise<string | undefined>;
  /** Resolves when the chat has no more output to come, with the turn of its last prompt. */
  waitForIdle(chatId: string, signal: AbortSignal): Promise<TurnReport | undefined>;
  /** Starts an operation, and answers on the terminal's socket when it ends. */
  call(terminal: Terminal, userName: string, request: CallRequest): void;
}

interface Terminal {
  readonly socket: Socket;
  readonly chatId: string;
  readonly cwd: string;
  readonly colour: boolean;
}

/** The platform of `farhand chat`, `farhand run` and `farhand workflow`. Each terminal on the head's socket is a chat. */
export class TerminalAdapter implements ChatAdapter {
  readonly limits = {
    redrawMs: 40,
    callsPerSecond: Number.POSITIVE_INFINITY,
    typingMs: 60_000,
    uploadBytes: LIMITS.fileBytes,
    appendOnly: true,
    listensOnEveryHead: true,
    downloadBytes: 0,
    notifies: false,
    deduplicatesSends: false,
  };
  private readonly terminals = new Map<string, Terminal>();
  private readonly sockets = new Set<Socket>();
  private stopListening: (() => Promise<void>) | undefined;

  constructor(
    private readonly home: string,
    private readonly services: TerminalServices,
    private readonly log: Logger,
  ) {}

  async start(host: AdapterHost): Promise<void> {
    this.stopListening = await listenInHome(this.home, (socket) => this.serve(socket, host));
  }

  budget(chatId: string): Budget {
    return { key: `terminal:${chatId}`, intervalMs: 0, burst: 1 };
  }

  fits(): boolean {
    return true;
  }

  async send(chatId: string, message: Outgoing, retryKey: string): Promise<string> {
    const saved = message.file && (await saveReceivedFile(this.home, retryKey, message.file));
    const note = saved && {
      body: [paragraph("Saved as ", code(saved))],
      status: `Kept for ${RECEIVED_FILE_DAYS} days`,
    };
    await this.edit(chatId, retryKey, { ...message, ...note });
    return retryKey;
  }

  async edit(chatId: string, ref: string, message: Outgoing): Promise<void> {
    const { socket, colour } = this.terminalIn(chatId);
    writeLine(socket, { type: "message", message: toTerminalMessage(ref, message, colour) });
  }

  async remove(chatId: string, ref: string): Promise<void> {
    writeLine(this.terminalIn(chatId).socket, { type: "removed", ref });
  }

  async typing(): Promise<void> {}

  async stop(): Promise<void> {
    await this.stopListening?.();
    this.terminals.clear();
    for (const socket of this.sockets) socket.destroySoon();
  }

  private terminalIn(chatId: string): Terminal {
    const terminal = this.terminals.get(chatId);
    if (!terminal?.socket.writable) throw new DeliveryError("away", "no terminal is in this chat");
    return terminal;
  }

  private serve(socket: Socket, host: AdapterHost): void {
    let terminal: Terminal | undefined;
    // Lines are handled one at a time, in the order of their arrival.
    let queue = Promise.resolve();
    let idleWait = new AbortController();
    const fail = (err: unknown): void => {
      this.log.error({ err }, "cannot serve a terminal");
      socket.destroy();
    };
    const handle = async (line: ToHead): Promise<void> => {
      if (line.type === "make_way") {
        return this.services.stepDown
          ? this.services.stepDown()
          : writeLine(socket, { type: "staying", pid: process.pid });
      }
      if (line.type === "status") return writeLine(socket, { type: "status", status: this.services.status() });
      if (line.type === "web") return writeLine(socket, { type: "web", ...(await this.services.web(line.wish)) });
      if (line.type === "hello") {
        const chatId = line.chat ?? this.freeChat();
        terminal = { socket, chatId, cwd: line.cwd, colour: line.colour };
        this.terminals.set(chatId, terminal);
        const session = line.chat === undefined ? await this.services.enter(chatId) : undefined;
        writeLine(socket, { type: "welcome", chat: chatId, session, capabilities: [CALLS_CAPABILITY] });
        return host.chatReturned(chatId);
      }
      if (!terminal) return;
      const user = { id: "owner", name: process.env.USER || "the terminal" };
      if (line.type === "call") return this.services.call(terminal, user.name, line);
      const { id, content } = line;
      const { chatId, cwd } = terminal;
      if (content) {
        await receiveWithRetry(host, { id, chat: { id: chatId, isPrivate: true }, user, cwd, content }, socket);
      }
      // The `settled` line for the newest input also answers every earlier input.
      idleWait.abort();
      idleWait = new AbortController();
      const { signal } = idleWait;
      this.services.waitForIdle(chatId, signal).then((turn) => {
        if (!signal.aborted) writeLine(socket, { type: "settled", id, turn });
      }, fail);
    };
    this.sockets.add(socket);
    readLines(socket, ToHead, (line) => {
      queue = queue.then(() => handle(line)).catch(fail);
    });
    socket.on("close", () => {
      this.sockets.delete(socket);
      queue = queue.then(() => {
        idleWait.abort();
        if (terminal && this.terminals.get(terminal.chatId) === terminal) this.terminals.delete(terminal.chatId);
      });
    });
  }

  /** The lowest free number, as with ttys, so that the first terminal always returns to the same chat and session. */
  private freeChat(): string {
    let number = 1;
    while (this.terminals.has(String(number))) number++;
    return String(number);
  }
}

/** Retries while the store fails. If the socket were closed instead, the terminal would resend the input in a tight loop. */
async function receiveWithRetry(host: AdapterHost, incoming: Incoming, socket: Socket): Promise<void> {
  await retryWhileStoreFails(
    () => host.receive(incoming),
    () => socket.writable,
  );
}
