import type { Gpu, Partition } from "@farhand/protocol";
import { bold, type Inline, lines, type Reply } from "../../chat/reply.ts";
import { count } from "../../lib/format.ts";
import { countFreeGpus, type GpuProbe } from "./gpu-probes.ts";

const UNUSABLE_REASONS = { mig: "split by MIG", not_visible: "outside CUDA_VISIBLE_DEVICES" };

/** The machines with the most free GPUs come first, and those with nothing to show come last. */
export function renderGpus(probes: readonly GpuProbe[]): Reply["body"] {
  const withGpus = probes.filter(hasGpus).toSorted((a, b) => countFreeGpus(b) - countFreeGpus(a));
  const body = withGpus.map((probe) => lines(renderMachine(probe)));

  const notes = probes.filter(problemOf).map((probe): Inline[] => ["⚠️ ", bold(probe.machine), `: ${problemOf(probe)}`]);
  const others = probes.filter((probe) => !problemOf(probe) && !hasGpus(probe));
  const withoutGpus = others.filter(({ report }) => report).map(({ machine }) => machine);
  const unanswered = others.filter(({ report }) => !report).map(({ machine }) => machine);
  if (withoutGpus.length > 0) notes.push([`No GPU: ${withoutGpus.join(", ")}`]);
  if (unanswered.length > 0) notes.push([`No answer yet: ${unanswered.join(", ")}`]);
  if (notes.length > 0) body.push(lines(notes));
  return body;
}

function hasGpus({ report }: GpuProbe): boolean {
  return Boolean(report?.gpus.length || report?.partitions.length);
}

function problemOf({ report, failure }: GpuProbe): string | undefined {
  return failure ?? report?.problem;
}

function renderMachine(probe: GpuProbe): Inline[][] {
  const { gpus = [], partitions = [] } = probe.report ?? {};
  if (partitions.length > 0) {
    const sorted = partitions.toSorted((a, b) => b.freeGpus - a.freeGpus);
    return [[bold(probe.machine), ": Slurm"], ...sorted.map((partition) => [describePartition(partition)])];
  }
  const models = new Set(gpus.map(({ model }) => model));
  // GPUs with the same description share a line.
  const groups = new Map<string, Gpu[]>();
  for (const gpu of gpus.toSorted((a, b) => Number(b.isFree) - Number(a.isFree))) {
    const description = [models.size > 1 && gpu.model, ...describeUse(gpu)].filter(Boolean).join(" · ");
    groups.set(description, [...(groups.get(description) ?? []), gpu]);
  }
  const rows = [...groups].map(([description, group]) => [
    `${group[0]?.isFree ? "🟢" : "🔴"} ${group.map(({ index }) => index).join(", ")}: ${description}`,
  ]);
  const model = models.size === 1 && ` · ${gpus[0]?.model}`;
  return [[bold(probe.machine), `: ${countFreeGpus(probe)} of ${gpus.length} free`, model], ...rows];
}

function describeUse(gpu: Gpu): (string | false | undefined)[] {
  const { memoryUsed, memoryTotal } = gpu;
  const gigabytes = (mib: number): number => Math.round(mib / 1024);
  const total = memoryTotal !== undefined && `${gigabytes(memoryTotal)} GB`;
  if (gpu.isFree) return ["free", total];
  return [
    memoryUsed !== undefined && total ? `${gigabytes(memoryUsed)}/${total}` : total,
    gpu.load !== undefined && `${gpu.load}%`,
    gpu.job ? `job ${gpu.job}` : gpu.users.join(", "),
    gpu.unusable && UNUSABLE_REASONS[gpu.unusable],
  ];
}

function describePartition(partition: Partition): string {
  const { name, isDefault, models, timeLimit } = partition;
  const facts = [describeCapacity(partition), models.join(", "), timeLimit !== "infinite" && `up to ${timeLimit}`];
  return `${partitionIcon(partition)} ${name}${isDefault ? " (default)" : ""}: ${facts.filter(Boolean).join(" · ")}`;
}

function describeCapacity({ isUp, gpus, freeGpus, nodes, idleNodes }: Partition): string {
  if (!isUp) return "closed";
  if (gpus === 0) return `no GPU · ${idleNodes} of ${count(nodes, "node")} idle`;
  return `${freeGpus} of ${count(gpus, "GPU")} free`;
}

function partitionIcon({ gpus, freeGpus }: Partition): string {
  if (freeGpus > 0) return "🟢";
  return gpus > 0 ? "🔴" : "⚪";
}
