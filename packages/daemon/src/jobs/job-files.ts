import fs from "node:fs";
import { join } from "node:path";
import { AgentSettings, asOnTerminal, Job, JobRequest, quote } from "@farhand/protocol";
import * as z from "zod";
import { makePrivateFolder, readJson, writeFileAtomic } from "../host/files.ts";
import { ProcessIdentity } from "../host/process-table.ts";

/** Enough for the last lines, even after a long progress bar. No more than this is ever read from a log. */
const TAIL_BYTES = 64 * 1024;
const MAX_LINE = 300;
/**
 * Makes the shell wait for its command on SIGTERM. If the shell exited at once, Slurm would kill a program that is
 * still saving its state.
 */
const WAIT_FOR_COMMAND = "trap 'exit 143' TERM; ";

const JobRecord = Job.pick({
  jobId: true,
  sessionId: true,
  name: true,
  state: true,
  reason: true,
  exitCode: true,
  place: true,
  wakeUp: true,
}).extend({
  format: z.literal(1),
  request: JobRequest,
  cwd: z.string(),
  settings: AgentSettings,
  /** Extra variables from the agent's shell, such as those of a virtual environment. */
  env: z.record(z.string(), z.string()),
  createdAt: z.number(),
  startedAt: z.number().optional(),
  endedAt: z.number().optional(),
  killedAt: z.number().optional(),
  /** The wake-up message has been added to the session's queue. */
  hasWoken: z.boolean().optional(),
  gpus: z.array(z.number()).default([]),
  process: ProcessIdentity.optional(),
});
export type JobRecord = z.infer<typeof JobRecord>;

/** A job's folder: its record, its script, its log, and a file whose name is its exit code. */
export class JobFiles {
  /** The record in memory has changes that could not be written to disk. */
  isUnsaved = false;

  private constructor(
    readonly folder: string,
    private current: JobRecord,
  ) {}

  static create(folder: string, record: JobRecord, shell: string): JobFiles {
    makePrivateFolder(folder);
    const files = new JobFiles(folder, record);
    writeFileAtomic(
      join(folder, "command"),
      `${/\/(ba|da|k|z)?sh$|^bash$/.test(shell) ? WAIT_FOR_COMMAND : ""}${record.request.command}\n`,
    );
    writeFileAtomic(join(folder, "exit.unknown"), "");
    // The exit code is recorded by a rename, which works even on a full disk. The trap keeps the script alive until the
    // command has ended.
    writeFileAtomic(
      files.script,
      `#!/bin/sh
job=${quote(folder)}
trap : HUP INT TERM USR1 USR2
${quote(shell)} "$job/command" </dev/null
code=$?
mv "$job"/exit.* "$job/exit.$code"
exit $code
`,
    );
    files.commit({});
    return files;
  }

  static load(folder: string): JobFiles | undefined {
    const record = readJson(join(folder, "job.json"), JobRecord);
    return record && new JobFiles(folder, record);
  }

  get record(): Readonly<JobRecord> {
    return this.current;
  }

  get script(): string {
    return join(this.folder, "script");
  }

  get log(): string {
    return join(this.folder, "log");
  }

  /** Applies a change only if it can be saved, and throws otherwise. */
  commit(change: Partial<JobRecord>): void {
    const next = { ...this.current, ...change };
    writeFileAtomic(join(this.folder, "job.json"), JSON.stringify(next));
    this.current = next;
    this.isUnsaved = false;
  }

  /** Applies a change even if it cannot be saved. Each later call retries the save. */
  update(change: Partial<JobRecord>): void {
    const hasChanged = Object.entries(change).some(([key, value]) => this.current[key as keyof JobRecord] !== value);
    if (hasChanged) this.current = { ...this.current, ...change };
    if (!hasChanged && !this.isUnsaved) return;
    try {
      writeFileAtomic(join(this.folder, "job.json"), JSON.stringify(this.current));
      this.isUnsaved = false;
    } catch {
      this.isUnsaved = true;
    }
  }

  /** The exit code and time that the script recorded, once the command has ended. */
  exit(): { exitCode: number; endedAt: number } | undefined {
    const names = fs.existsSync(this.folder) ? fs.readdirSync(this.folder) : [];
    const name = names.find((each) => /^exit\.\d+$/.test(each));
    if (!name) return undefined;
    return { exitCode: Number(name.slice("exit.".length)), endedAt: fs.statSync(join(this.folder, name)).ctimeMs };
  }

  logStat(): fs.Stats | undefined {
    return fs.statSync(this.log, { throwIfNoEntry: false });
  }

  tail(lines: number): string {
    const size = this.logStat()?.size ?? 0;
    if (size === 0) return "";
    const bytes = Buffer.alloc(Math.min(size, TAIL_BYTES));
    const file = fs.openSync(this.log, "r");
    try {
      const text = bytes.toString("utf8", 0, fs.readSync(file, bytes, 0, bytes.length, size - bytes.length));
      // The bytes may start in the middle of a line, a character or a colour code, so the first partial line is
      // dropped.
      const shown = asOnTerminal(size > TAIL_BYTES ? text.replace(/^[^\r\n]*[\r\n](?=\s*\S)/, "") : text).slice(-lines);
      return shown
        .map((line) => (line.length > MAX_LINE ? `${[...line].slice(0, MAX_LINE).join("")}…` : line))
        .join("\n");
    } finally {
      fs.closeSync(file);
    }
  }

  remove(): void {
    fs.rmSync(this.folder, { recursive: true, force: true });
  }
}
