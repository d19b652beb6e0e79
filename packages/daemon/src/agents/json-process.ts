import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { LIMITS } from "@farhand/protocol";
import { parseJson } from "../host/files.ts";
import { LINE_TOO_LONG, LineSplitter } from "../host/lines.ts";
import { versionOf } from "./agent-output.ts";
import type { AgentCommand } from "./driver.ts";

const MAX_STDERR_LENGTH = 1000;
const EXIT_GRACE_MS = 2000;
/**
 * How long to wait for output after exit. A child that inherited the pipes can keep them open long after the agent has
 * exited.
 */
const OUTPUT_DRAIN_MS = 300;

export interface JsonReader {
  message(data: unknown): void;
  lineTooLong(): void;
}

export interface Exit {
  /** For example `exited with code 1: …`. */
  readonly description: string;
  /** The process exited by itself before its first message, as an agent does that is too old for its arguments. */
  readonly failedToStart: boolean;
}

/** A child process that speaks one JSON value per line. */
export class JsonProcess {
  readonly exited: Promise<Exit>;
  private readonly child: ChildProcessWithoutNullStreams;
  private stderr = "";
  private hasSentMessage = false;
  private isClosing = false;
  private onStartupLine: ((line: string) => void) | undefined;

  constructor(
    private readonly command: AgentCommand,
    driverArgs: readonly string[],
    reader: JsonReader,
  ) {
    const { executable, args, cwd, env } = command;
    // `detached` gives the agent its own process session, so a Ctrl-C for a daemon in the foreground does not reach the
    // agent first.
    this.child = spawn(executable, [...args, ...driverArgs], { cwd, env: { ...env, PWD: cwd }, detached: true });
    const splitter = new LineSplitter(LIMITS.agentLineBytes);
    this.child.stdout.on("data", (chunk: Buffer) => {
      for (const line of splitter.push(chunk)) {
        if (line === LINE_TOO_LONG) reader.lineTooLong();
        else {
          const data = parseJson(line);
          this.hasSentMessage ||= data instanceof Object;
          if (!this.hasSentMessage) this.onStartupLine?.(line);
          reader.message(data);
        }
      }
    });
    this.child.stderr.setEncoding("utf8").on("data", (text: string) => {
      const all = this.stderr + text;
      // Before the first message, keep the start too: an error about arguments comes first, and pages of help may
      // follow.
      const opening = this.hasSentMessage ? 0 : MAX_STDERR_LENGTH / 2;
      this.stderr =
        all.length <= MAX_STDERR_LENGTH ? all : `${all.slice(0, opening)}…${all.slice(opening - MAX_STDERR_LENGTH)}`;
    });
    // A write to a process that has ended is reported by `exited`.
    this.child.stdin.on("error", () => {});
    this.exited = new Promise((resolve) => {
      this.child.once("error", (error) =>
        resolve({ description: `could not be started (${error.message})`, failedToStart: true }),
      );
      this.child.once("exit", (code, signal) => {
        const finish = (): void => {
          clearTimeout(timer);
          this.child.off("close", finish);
          this.child.stdout.destroy();
          this.child.stderr.destroy();
          resolve(this.describeExit(code, signal));
        };
        const timer = setTimeout(finish, OUTPUT_DRAIN_MS);
        this.child.once("close", finish);
      });
    });
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  /** Resolves if the process prints a matching line before its first JSON message. Otherwise it never resolves. */
  waitForStartupLine(pattern: RegExp): Promise<void> {
    return new Promise((resolve) => {
      this.onStartupLine = (line) => {
        if (pattern.test(line)) resolve();
      };
    });
  }

  send(message: object): void {
    if (this.child.stdin.writable) this.child.stdin.write(`${JSON.stringify(message)}\n`);
  }

  close(): void {
    this.isClosing = true;
    this.child.stdin.end();
    const timers = [
      setTimeout(() => this.child.kill("SIGTERM"), EXIT_GRACE_MS),
      setTimeout(() => this.kill(), 2 * EXIT_GRACE_MS),
    ];
    void this.exited.then(() => timers.forEach(clearTimeout));
  }

  kill(): void {
    this.child.kill("SIGKILL");
  }

  private async describeExit(code: number | null, signal: string | null): Promise<Exit> {
    const failedToStart = !this.hasSentMessage && !this.isClosing && !signal;
    const version = failedToStart ? await versionOf(this.command) : undefined;
    const ending = signal ? `was killed by ${signal}` : `exited with code ${code}`;
    const stderr = this.stderr.trim();
    return {
      description: `${version ? `(version ${version}) ` : ""}${ending}${stderr && `: ${stderr}`}`,
      failedToStart,
    };
  }
}
