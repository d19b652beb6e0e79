import type { GpuReport, Partition } from "@farhand/protocol";
import type { Environment } from "../host/login-environment.ts";
import { queryProgram } from "./query.ts";

/** Captures the model and the count in a Slurm resource such as `gpu:a100:4`. */
const GPU_RESOURCE = /(?:^|,)gpu:(?:(?:\(null\)|([^:,(]+)):)?(\d+)/g;

const TIMEOUT_MS = 10_000;
const FORMAT = "Partition:100|,Available:20|,Time:20|,NodeHost:100|,StateCompact:20|,Gres:400|,GresUsed:400";

/** Slurm's partitions, with the GPUs that a job could have now. */
export async function readPartitions(env: Environment): Promise<GpuReport> {
  const { output, problem } = await queryProgram("sinfo", ["-h", "-N", "-O", FORMAT], { env, timeoutMs: TIMEOUT_MS });
  return { gpus: [], partitions: parsePartitions(output), problem };
}

/** Parses `sinfo` output with one line for each node of each partition. */
export function parsePartitions(output: string): Partition[] {
  const partitions = new Map<string, Partition>();
  for (const line of output.split("\n").filter((each) => each.includes("|"))) {
    const [marked = "", available, timeLimit = "", , state = "", has = "", uses = ""] = line
      .split("|")
      .map((field) => field.trim());
    const name = marked.replace(/\*$/, "");
    const partition = partitions.get(name) ?? {
      name,
      isDefault: marked !== name,
      isUp: available === "up",
      timeLimit,
      models: [],
      gpus: 0,
      freeGpus: 0,
      nodes: 0,
      idleNodes: 0,
    };
    partitions.set(name, partition);
    const owned = gpusIn(has);
    const used = gpusIn(uses);
    // `~` marks a node that is powered down until it is needed. Any other suffix means that the node takes no jobs.
    const takesJobs = partition.isUp && /^(idle|mix)~?$/.test(state);
    partition.nodes++;
    if (takesJobs && state.startsWith("idle")) partition.idleNodes++;
    partition.gpus += owned.count;
    partition.freeGpus += takesJobs ? Math.max(owned.count - used.count, 0) : 0;
    partition.models = [...new Set([...partition.models, ...owned.models])];
  }
  return [...partitions.values()];
}

/** Reads `gpu:2`, `gpu:a100:4(S:0-1),mps:100` and `gpu:(null):1(IDX:0)`. */
function gpusIn(resources: string): { count: number; models: string[] } {
  const found = [...resources.matchAll(GPU_RESOURCE)];
  return {
    count: found.reduce((sum, [, , count]) => sum + Number(count), 0),
    models: found.flatMap(([, model]) => model ?? []),
  };
}
