import { randomUUID } from "node:crypto";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { describeJobState, JobRequest, quote, RpcError } from "@farhand/protocol";
import type { AgentCatalog } from "../agents/catalog.ts";
import { parseJson } from "../host/files.ts";
import { toRpcError } from "../host/to-rpc-error.ts";
import type { Jobs } from "../jobs/jobs.ts";
import type { Journal } from "../journal/journal.ts";
import type { Session } from "../sessions/session.ts";
import type { Sessions } from "../sessions/sessions.ts";
import { describeFile } from "../workspace/browse.ts";
import { ToolRequest, type ToolResponse } from "./wire.ts";

const USAGE = `Usage: "$FARHAND" COMMAND

  run [OPTIONS] -- COMMAND   Start a job in this folder. You get a message when it ends, so end your turn
      --gpus N               Wait for N free GPUs
      --name NAME, --no-wake
      --partition P, --time H:MM:SS, --sbatch="OPTIONS"   Only with Slurm
  jobs                       List this session's jobs
  logs JOB                   Print the end of a job's log
  kill JOB                   Stop one of this session's jobs
  gpus                       List the GPUs, or Slurm's partitions, as JSON
  send FILE...               Send files to the user's chat; pictures are shown there`;

const text = { type: "string" } as const;
const flag = { type: "boolean" } as const;
const RUN_OPTIONS = {
  gpus: text,
  name: text,
  partition: text,
  time: text,
  sbatch: text,
  wake: flag,
  "no-wake": flag,
} as const;
/** Variables that describe the agent's own process and shell, and are not passed on to a job. */
const AGENT_ONLY_VARIABLES = /^(FARHAND|CLAUDE|CODEX_|GEMINI_CLI|OPENCODE|_$|SHLVL$|OLDPWD$|PWD$)/;

interface ToolServices {
  readonly sessions: Sessions;
  readonly jobs: Jobs;
  readonly journal: Journal;
  readonly catalog: AgentCatalog;
}

/** Handles a `"$FARHAND"` call. The agent's shell command has already passed the session's policy. */
export async function handleToolRequest(services: ToolServices, body: string): Promise<ToolResponse> {
  try {
    const call = ToolRequest.safeParse(parseJson(body)).data;
    const session = services.sessions.all().find(({ state }) => state.token === call?.token);
    if (!call || !session) throw new RpcError("unauthorized", "This command works only inside a Farhand session.");
    return { ok: true, text: await runToolCommand(services, session, call) };
  } catch (error) {
    const { message, next } = toRpcError(error);
    return { ok: false, text: next ? `${message}\n${next}` : message };
  }
}

async function runToolCommand(services: ToolServices, session: Session, call: ToolRequest): Promise<string> {
  const { jobs, journal } = services;
  const { id, mode, settings } = session.state;
  const [command, ...rest] = call.args;
  if (mode === "plan" && (command === "run" || command === "kill")) {
    throw new RpcError("job_refused", "Jobs cannot be started or stopped in plan mode.", "Propose a plan.");
  }
  if (command === "run") return startJob(services, session, call);
  if (command === "gpus") return JSON.stringify(await jobs.gpus(settings));
  if (command === "jobs") {
    const own = jobs.all().filter(({ record }) => record.sessionId === id);
    return (
      own.map(({ record, log }) => `${record.name} ${describeJobState(record)}; log: ${log}`).join("\n") || "No jobs."
    );
  }
  if ((command === "logs" || command === "kill") && rest[0]) {
    const job = jobs.get(rest[0]);
    if (job.record.sessionId !== id) {
      throw new RpcError("job_refused", "That job belongs to another session.", "Ask the user.");
    }
    if (command === "logs") return job.tail(60);
    return (await jobs.kill(job)) ? "The job is being stopped." : "The job has already ended.";
  }
  if (command === "send" && rest.length > 0) {
    const files = await Promise.all(rest.map((path) => describeFile(session.state.path, resolve(call.cwd, path))));
    const missing = rest.find((_, index) => !files[index]);
    if (missing !== undefined) {
      throw new RpcError("path_not_found", `There is no file ${resolve(call.cwd, missing)}, or it cannot be read.`);
    }
    // The policy allows any plain file name, but it cannot know the shell's current folder or where a link there leads.
    const outside = mode === "auto" ? undefined : files.find((file) => !file?.isInProject);
    if (outside) {
      throw new RpcError(
        "path_not_found",
        `${outside.path} is outside the project.`,
        "Copy it into the project first.",
      );
    }
    for (const file of files) if (file) journal.append(id, randomUUID(), { type: "file", path: file.path });
    return "The file is being sent to the chat. Do not move or delete it.";
  }
  if (command === "--help" || command === "help") return USAGE;
  throw new RpcError("invalid_params", USAGE);
}

async function startJob({ jobs, catalog }: ToolServices, session: Session, call: ToolRequest): Promise<string> {
  const request = readRequest(call.args.slice(1));
  const baseEnv = await catalog.environmentFor(session.state.settings);
  const own = Object.entries(call.env).filter(
    ([name, value]) => value !== baseEnv[name] && !AGENT_ONLY_VARIABLES.test(name),
  );
  // Agents write commands for bash, whatever the account's login shell is.
  const shell = /\/(ba|z)sh$/.test(baseEnv.SHELL ?? "") ? baseEnv.SHELL : "bash";
  const job = await jobs.start(session, request, { cwd: call.cwd, env: Object.fromEntries(own), shell });
  const next = request.wake
    ? "You will get a message with the result when it ends. End your turn now; do not wait or poll."
    : "";
  return `The job ${job.name} ${describeJobState(job)}. Its log is ${job.log}\n${next}`.trim();
}

function readRequest(args: string[]): JobRequest {
  const refuse = (why: string): RpcError => new RpcError("invalid_params", why, USAGE);
  let parsed: ReturnType<typeof parseArgs<{ options: typeof RUN_OPTIONS; allowPositionals: true }>>;
  try {
    parsed = parseArgs({ args, options: RUN_OPTIONS, allowPositionals: true });
  } catch (error) {
    throw refuse(error instanceof Error ? error.message : String(error));
  }
  const { values, positionals } = parsed;
  const request = JobRequest.safeParse({
    ...values,
    // A single argument is a shell command line. Several arguments are a program and its arguments.
    command: positionals.length === 1 ? positionals[0] : positionals.map(quoteKeepingAssignment).join(" "),
    wake: !values["no-wake"],
    sbatch: values.sbatch?.split(/\s+/).filter(Boolean),
  });
  if (request.success) return request.data;
  throw refuse(request.error.issues.map(({ path, message }) => `${path.join(".")}: ${message}`).join("; "));
}

function quoteKeepingAssignment(word: string): string {
  const [, name = "", value = ""] = /^([\w-]+=)?(.*)$/s.exec(word) ?? [];
  return name + quote(value);
}
