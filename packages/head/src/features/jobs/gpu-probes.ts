import type { GpuReport } from "@farhand/protocol";
import { toUserError } from "../../lib/errors.ts";
import { withTimeout } from "../../lib/timing.ts";

/** If every machine answers within this time, the result is one message that needs no edit. */
const FIRST_UPDATE_MS = 1000;
const TIMEOUT_MS = 25_000;

/** A machine's answer about its GPUs. It has neither a report nor a failure while the machine has not answered. */
export interface GpuProbe {
  readonly machine: string;
  readonly report?: GpuReport;
  readonly failure?: string;
}

/** Asks all machines at once. While some are slow, `onUpdate` is called with the answers so far. */
export async function probeGpus(
  machines: readonly string[],
  readReport: (machine: string) => Promise<GpuReport>,
  onUpdate?: (soFar: GpuProbe[]) => Promise<void>,
): Promise<GpuProbe[]> {
  const probes: GpuProbe[] = machines.map((machine) => ({ machine }));
  const pending = new Set<Promise<void>>();
  for (const [index, machine] of machines.entries()) {
    const answer: Promise<void> = readReport(machine)
      .then(
        (report) => ({ report }),
        (error: unknown) => ({ failure: toUserError(error).message }),
      )
      .then((result) => {
        probes[index] = { machine, ...result };
        pending.delete(answer);
      });
    pending.add(answer);
  }
  const deadline = performance.now() + TIMEOUT_MS;
  await withTimeout(FIRST_UPDATE_MS, Promise.all(pending));
  while (pending.size > 0 && performance.now() < deadline) {
    const nextAnswer = Promise.race(pending);
    await onUpdate?.(probes);
    await withTimeout(deadline - performance.now(), nextAnswer);
  }
  return [...probes];
}

export function countFreeGpus({ report }: GpuProbe): number {
  // A node can be in several partitions, so their counts must not be added up.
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
