import { randomUUID } from "node:crypto";
import { text as readAll } from "node:stream/consumers";
import { showHidden } from "../chat/reply.ts";
import { hasCode, UserError } from "../lib/errors.ts";
import type { TurnReport } from "../platforms/terminal/wire.ts";
import type { attachSession, detachSession } from "../sessions/operations/lifecycle.ts";
import type { sendMessage } from "../sessions/operations/prompts.ts";
import type { stopWork } from "../sessions/operations/stop.ts";
import { HeadClient } from "./head-client.ts";
import { RunConsole } from "./run-console.ts";
import { type StartInput, startWithRecovery } from "./run-start.ts";

const EXIT_CODES = { result: 0, error: 1, interrupted: 130 } as const;

export interface RunOptions {
  readonly configFile: string | undefined;
  readonly start: StartInput;
  /** `-` reads it from standard input. */
  readonly prompt: string;
  readonly json: boolean;
}

/** Runs one turn in a new session. Only the answer goes to standard output. */
export async function runTurn({ configFile, start, prompt: given, json }: RunOptions): Promise<number> {
  const prompt = given === "-" ? await readAll(process.stdin) : given;
  if (prompt.trim() === "") {
    throw new UserError("bad_arguments", { message: "The prompt is empty.", next: "Say what the agent should do." });
  }
  const run = new SingleTurn(configFile);
  await run.client.open();
  try {
    const turn = await run.complete(start, prompt);
    const outcome = turn?.outcome ?? (run.isInterrupted ? "interrupted" : "error");
    const notStarted = { reason: "not_started", message: run.console.errors.join("\n") };
    const error = outcome === "error" ? (turn?.error ?? notStarted) : undefined;
    if (json) console.log(JSON.stringify({ text: "", ...turn, outcome, error, declined: run.console.declined }));
    else if (turn?.text) console.log(process.stdout.isTTY ? showHidden(turn.text) : turn.text);
    if (turn) await run.detach();
    return EXIT_CODES[outcome];
  } finally {
    await run.client.close();
  }
}

/** One prompt in a chat of its own, from the start of the session to the end of the turn. */
class SingleTurn {
  readonly client: HeadClient;
  readonly console = new RunConsole(() => this.interrupt());
  isInterrupted = false;
  private isSent = false;
  private stopping: Promise<void> | undefined;

  constructor(configFile: string | undefined) {
    this.client = new HeadClient({
      configFile,
      chat: `run-${randomUUID()}`,
      colour: false,
      onMessage: (message) => this.console.showMessage(message),
    });
    process.on("SIGINT", () => this.interrupt()).on("SIGTERM", () => this.interrupt());
  }

  /** Returns nothing when the prompt never became a turn. */
  async complete(start: StartInput, prompt: string): Promise<TurnReport | undefined> {
    const sessionId = await startWithRecovery(this.client, this.console, start);
    if (sessionId === undefined || this.isInterrupted) return undefined;
    try {
      await this.client.call<typeof attachSession>("session.attach", { sessionId });
      if (this.isInterrupted) return undefined;
      await this.send(sessionId, prompt);
    } catch (error) {
      this.console.showError(error);
      return undefined;
    }
    this.isSent = true;
    if (this.isInterrupted) await this.stop();
    let turn = await this.client.waitUntilIdle();
    while (turn && !turn.outcome) {
      const answer = this.isInterrupted ? undefined : await this.console.answerRequest();
      if (this.isInterrupted) await this.stop();
      turn = await this.client.sendAndWait(answer);
    }
    return turn;
  }

  /** The turn's outcome is already known, so a failure here does not change the exit code. */
  async detach(): Promise<void> {
    await this.client
      .call<typeof detachSession>("session.detach", {})
      .catch((error: unknown) => this.console.showError(error));
  }

  private async send(sessionId: string, text: string): Promise<void> {
    try {
      await this.client.call<typeof sendMessage>("session.send", { sessionId, text, expandsCommands: true });
    } catch (error) {
      // The session is new, so any turn in it shows that the head stored the prompt before it stopped.
      const wasStored = hasCode(error, "call_interrupted") && (await this.client.waitUntilIdle()) !== undefined;
      if (!wasStored) throw error;
    }
  }

  private interrupt(): void {
    if (this.isInterrupted) process.exit(EXIT_CODES.interrupted);
    this.isInterrupted = true;
    if (this.isSent) void this.stop();
  }

  /** Asks the head once to stop the turn. */
  private stop(): Promise<void> {
    this.stopping ??= this.client.call<typeof stopWork>("session.stop", {}).then(
      () => {},
      (error: unknown) => {
        // The turn may go on, so waiting for its end would ignore the person's Ctrl-C.
        this.console.showError(error);
        process.exit(EXIT_CODES.interrupted);
      },
    );
    return this.stopping;
  }
}
