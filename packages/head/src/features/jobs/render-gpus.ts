import type { Gpu, GpuReport, Partition } from "@farhand/protocol";
import { bold, type Inline, lines, type Reply } from "../../chat/reply.ts";
import { count } from "../../lib/format.ts";

/** What a machine has answered. With neither, it has not yet. */
export interface GpuProbe {
  readonly machine: string;
  readonly report?: GpuReport;
  readonly failure?: string;
}

export function freeIn({ report }: GpuProbe): number {
  // A node can be in several partitions, so those do not add up.
  const inPartitions = Math.max(0, ...(report?.partitions ?? []).map(({ freeGpus }) => freeGpus));
  return inPartitions + (report?.gpus ?? []).filter(({ isFree }) => isFree).length;
}

export function hasBusyGpus({ report }: GpuProbe): boolean {
  if (!report) return false;
  return (
    report.gpus.some(({ isFree, unusable }) => !isFree && !unusable) ||
    report.partitions.some(({ gpus, freeGpus }) => freeGpus < gpus)
  );
}

/** The machines with the most free GPUs first, and those with nothing to show last. */
export function renderGpus(probes: readonly GpuProbe[]): Reply["body"] {
  const hasSome = ({ report }: GpuProbe): boolean => Boolean(report?.gpus.length || report?.partitions.length);
  const problemOf = ({ report, failure }: GpuProbe): string | undefined => failure ?? report?.problem;
  const shown = probes.filter(hasSome).toSorted((a, b) => freeIn(b) - freeIn(a));
  const list = (label: string, wanted: (each: GpuProbe) => boolean): Inline[][] => {
    const names = probes.filter((each) => !problemOf(each) && wanted(each)).map(({ machine }) => machine);
    return names.length > 0 ? [[`${label}: ${names.join(", ")}`]] : [];
  };
  const rest = [
    ...probes.filter(problemOf).map((each): Inline[] => ["⚠️ ", bold(each.machine), `: ${problemOf(each)}`]),
    ...list("No GPU", (each) => each.report !== undefined && !hasSome(each)),
    ...list("No answer yet", ({ report }) => !report),
  ];
  return [...shown.map((each) => lines(rowsOf(each))), ...(rest.length > 0 ? [lines(rest)] : [])];
}

function rowsOf(probe: GpuProbe): Inline[][] {
  const { machine, report: { gpus = [], partitions = [] } = {} } = probe;
  if (partitions.length > 0) {
    const sorted = partitions.toSorted((a, b) => b.freeGpus - a.freeGpus);
    return [[bold(machine), ": Slurm"], ...sorted.map((each) => [describePartition(each)])];
  }
  const models = new Set(gpus.map(({ model }) => model));
  // GPUs that read the same share a line.
  const groups = new Map<string, Gpu[]>();
  for (const gpu of gpus.toSorted((a, b) => Number(b.isFree) - Number(a.isFree))) {
    const words = [models.size > 1 && gpu.model, ...describeUse(gpu)].filter(Boolean).join(" · ");
    groups.set(words, [...(groups.get(words) ?? []), gpu]);
  }
  return [
    [bold(machine), `: ${freeIn(probe)} of ${gpus.length} free`, models.size === 1 && ` · ${[...models][0]}`],
    ...[...groups].map(([words, same]) => [
      `${same[0]?.isFree ? "🟢" : "🔴"} ${same.map(({ index }) => index).join(", ")}: ${words}`,
    ]),
  ];
}

function describeUse({
  isFree,
  memoryUsed,
  memoryTotal,
  load,
  users,
  job,
  unusable,
}: Gpu): (string | false | undefined)[] {
  const gigabytes = (mib: number): number => Math.round(mib / 1024);
  const total = memoryTotal !== undefined && `${gigabytes(memoryTotal)} GB`;
  if (isFree) return ["free", total];
  return [
    memoryUsed !== undefined && total ? `${gigabytes(memoryUsed)}/${total}` : total,
    load !== undefined && `${load}%`,
    job ? `job ${job}` : users.join(", "),
    unusable && { mig: "split by MIG", not_visible: "outside CUDA_VISIBLE_DEVICES" }[unusable],
  ];
}

function describePartition({
  name,
  isDefault,
  isUp,
  timeLimit,
  models,
  gpus,
  freeGpus,
  nodes,
  idleNodes,
}: Partition): string {
  const room =
    gpus > 0 ? `${freeGpus} of ${count(gpus, "GPU")} free` : `no GPU · ${idleNodes} of ${count(nodes, "node")} idle`;
  const facts = [isUp ? room : "closed", models.join(", "), timeLimit !== "infinite" && `up to ${timeLimit}`];
  return `${freeGpus > 0 ? "🟢" : gpus > 0 ? "🔴" : "⚪"} ${name}${isDefault ? " (default)" : ""}: ${facts.filter(Boolean).join(" · ")}`;
}
