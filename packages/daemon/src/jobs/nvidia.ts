import type { Gpu, GpuReport } from "@farhand/protocol";
import type { Environment } from "../host/login-environment.ts";
import { type ProgramResult, queryProgram } from "./query.ts";

/** Without persistence mode, a machine with eight GPUs takes seconds to answer. */
const TIMEOUT_MS = 10_000;
const FIELDS = "index,uuid,memory.used,memory.total,utilization.gpu";
// In a container other people's processes are hidden, so only memory use and load show that a GPU is busy. A desktop
// stays below these limits.
const IDLE_MIB = 600;
const IDLE_LOAD = 10;

/** Reads the machine's GPUs. `assigned` maps a GPU index to the job that holds it. */
export async function readGpus(env: Environment, assigned: ReadonlyMap<number, string>): Promise<GpuReport> {
  const ask = (what: string): Promise<ProgramResult> =>
    queryProgram("nvidia-smi", [what, "--format=csv,noheader,nounits"], { env, timeoutMs: TIMEOUT_MS });
  let [cards, processes] = await Promise.all([
    ask(`--query-gpu=${FIELDS},mig.mode.current,name`),
    ask("--query-compute-apps=gpu_uuid,pid"),
  ]);
  // A driver older than MIG rejects the whole query. Repeating `index` in place of that field keeps the columns
  // aligned.
  if (cards.problem?.includes("not a valid field")) cards = await ask(`--query-gpu=${FIELDS},index,name`);
  if (cards.failure === "missing" || cards.problem?.includes("No devices were found")) {
    return { gpus: [], partitions: [] };
  }

  const running = rowsOf(processes.output).filter(([uuid]) => uuid?.startsWith("GPU-"));
  const owners = await ownersOf(
    running.map(([, pid]) => pid ?? ""),
    env,
  );
  const visible = env.CUDA_VISIBLE_DEVICES?.split(",").map((each) => each.trim());
  // If one GPU has fallen off the bus, nvidia-smi fails but still lists the others.
  const gpus = rowsOf(cards.output)
    .filter(([index = "", uuid]) => /^\d+$/.test(index) && uuid?.startsWith("GPU-"))
    .map(([index = "", uuid = "", used, total, busy, mig, ...name]): Gpu => {
      const [memoryUsed, memoryTotal, load] = [used, total, busy].map(toNumber);
      const pids = running.filter(([on]) => on === uuid).map(([, pid]) => pid ?? "");
      const users = [...new Set(pids.map((pid) => owners.get(pid) ?? "someone"))];
      const isVisible = visible?.some((each) => each === index || (each.startsWith("GPU-") && uuid.startsWith(each)));
      let unusable: Gpu["unusable"];
      if (mig === "Enabled") unusable = "mig";
      else if (isVisible === false) unusable = "not_visible";
      const job = assigned.get(Number(index));
      const isIdle = users.length === 0 && (memoryUsed ?? 0) < IDLE_MIB && (load ?? 0) < IDLE_LOAD;
      const isKnown = memoryUsed !== undefined || !processes.failure;
      const model = name.join(", ").replace(/^(NVIDIA |Tesla )?(GeForce )?/, "");
      return {
        index: Number(index),
        uuid,
        model,
        memoryUsed,
        memoryTotal,
        load,
        users,
        job,
        unusable,
        isFree: isIdle && isKnown && !job && !unusable,
      };
    });
  const problem = cards.failure && gpus.length > 0 ? "nvidia-smi cannot read all of the GPUs" : cards.problem;
  return { gpus, partitions: [], problem: problem };
}

function rowsOf(csv: string): string[][] {
  return csv.split("\n").map((line) => line.split(",").map((field) => field.trim()));
}

/** Returns undefined for values such as `[N/A]` and `[Not Supported]`. */
function toNumber(field = ""): number | undefined {
  return /^\d+(\.\d+)?$/.test(field) ? Number(field) : undefined;
}

async function ownersOf(pids: readonly string[], env: Environment): Promise<Map<string, string>> {
  const wanted = pids.filter((pid) => /^\d+$/.test(pid));
  if (wanted.length === 0) return new Map();
  const { output } = await queryProgram("ps", ["-o", "pid=,user:32=", "-p", wanted.join()], {
    env,
    timeoutMs: TIMEOUT_MS,
  });
  return new Map([...output.matchAll(/(\d+) +(\S+)/g)].map(([, pid = "", user = ""]) => [pid, user]));
}
