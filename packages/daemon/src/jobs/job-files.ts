import fs from "node:fs";
import { join } from "node:path";
import { AgentSettings, asOnTerminal, Job, JobRequest, quote } from "@farhand/protocol";
import * as z from "zod";
import { makePrivateFolder, readJson, writeFileAtomic } from "../host/files.ts";
import { ProcessIdentity } from "../host/process-table.ts";

/** Enough for the last lines, also behind a long progress bar. No more of a log is ever read. */
const TAIL_BYTES = 64 * 1024;
const MAX_LINE = 300;
/** Otherwise the shell dies at SIGTERM, and Slurm then kills a program that is still saving its state. */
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
  /** What the agent's shell had set besides, such as a virtual environment. */
  env: z.record(z.string(), z.string()),
  createdAt: z.number(),
  startedAt: z.number().optional(),
  endedAt: z.number().optional(),
  killedAt: z.number().optional(),
  /** The wake-up is in the session's queue, or has been. */
  hasWoken: z.boolean().optional(),
  gpus: z.array(z.number()).default([]),
  process: ProcessIdentity.optional(),
});
export type JobRecord = z.infer<typeof JobRecord>;

/** A job's folder: its record, its script, its log, and a file whose name is its exit code. */
export class JobFiles {
  /** Something has been noted that the disk did not take. */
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
    // The code is kept by a rename, which works on a full disk too. The trap lets this outlive the command's end.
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

  /** For a change that must not happen unless it is saved. */
  commit(change: Partial<JobRecord>): void {
    const next = { ...this.current, ...change };
    writeFileAtomic(join(this.folder, "job.json"), JSON.stringify(next));
    this.current = next;
    this.isUnsaved = false;
  }

  /** For what has happened, whether or not it can be saved. Each call tries again. */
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

  /** What the script left, once the command has ended. */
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
      // What is read may begin within a line, a character or a colour code.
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
