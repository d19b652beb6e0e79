import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFailed, onTestFinished, vi } from "vitest";
import { type Account, createAccount } from "./account.ts";
import { FARHAND } from "./places.ts";
import { type ModelOptions, startScriptedModel } from "./scripted-model.ts";

// Everything made here ends with the test that made it, the last made first.

/** Only a bound on a test that has already failed: nothing is expected to take nearly this long. */
export const eventually = <T>(check: () => T | Promise<T>, timeoutMs = 45_000) =>
  vi.waitFor(check, { timeout: Number(process.env.WAIT_TIMEOUT_MS ?? timeoutMs), interval: 20 });

export function scratchFolder() {
  const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "fh-")));
  onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export async function scriptedModel(options?: ModelOptions) {
  const model = await startScriptedModel(options);
  onTestFinished(() => model.close());
  return model;
}

export function account(variables: Record<string, string> = {}) {
  const made = createAccount(variables);
  onTestFinished(() => made.remove());
  return made;
}

export interface Running {
  readonly child: ChildProcess;
  readonly output: { stdout: string; stderr: string };
  readonly ended: Promise<{ code: number | null; stdout: string; stderr: string }>;
  kill(signal?: NodeJS.Signals): Promise<unknown>;
}

export function launch(
  program: string,
  args: string[],
  options: { env: Record<string, string>; cwd?: string },
): Running {
  const child = spawn(program, args, options);
  const output = { stdout: "", stderr: "" };
  child.stdout.setEncoding("utf8").on("data", (text) => (output.stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (output.stderr += text));
  child.stdin.on("error", () => {});
  const ended = once(child, "close").then(([code]) => ({ code, ...output }));
  const kill = (signal: NodeJS.Signals = "SIGTERM") => {
    child.kill(signal);
    return ended;
  };
  onTestFailed(() =>
    console.error(
      `--- ${program} ${args.join(" ").slice(0, 200)}\n${output.stdout.slice(-3000)}${output.stderr.slice(-3000)}`,
    ),
  );
  onTestFinished(async () => {
    await kill();
  });
  return { child, output, ended, kill };
}

export function launchFarhand({ env, project }: Account, ...args: string[]) {
  return launch(process.execPath, [FARHAND, ...args], { env, cwd: project });
}

/** Runs the built command to its end. */
export function farhand(user: Account, args: string[], input = "") {
  const running = launchFarhand(user, ...args);
  running.child.stdin?.end(input);
  return running.ended;
}

export async function startHead(user: Account, ...args: string[]) {
  const head = launchFarhand(user, "head", ...args);
  await eventually(() => {
    if (!head.output.stderr.includes("is running")) throw new Error(`The head has not started: ${head.output.stderr}`);
  });
  return head;
}
