import type { Machine } from "../machines/machines.ts";
import type { MachineRow, Sample } from "./wire.ts";

const WATCHED_INTERVAL_MS = 10_000;
const UNWATCHED_INTERVAL_MS = 60_000;
const HISTORY_MS = 60 * 60 * 1000;

type Reading = Pick<MachineRow, "host" | "gpus" | "samples">;
const NO_READING: Reading = { gpus: [], samples: [] };

/** Keeps the last hour of each machine's load in memory. It samples only machines that are already connected. */
export class Sampler {
  private readonly readings = new Map<string, Reading>();
  private readonly sampledAt = new Map<string, number>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly machines: () => Machine[]) {}

  start(): void {
    this.timer = setInterval(() => this.sampleOlderThan(UNWATCHED_INTERVAL_MS), WATCHED_INTERVAL_MS);
  }

  stop(): void {
    clearInterval(this.timer);
  }

  /** Reading also takes new samples, so they are more frequent while somebody is watching. */
  readingOf(name: string): Reading {
    this.sampleOlderThan(WATCHED_INTERVAL_MS);
    return this.readings.get(name) ?? NO_READING;
  }

  private sampleOlderThan(ms: number): void {
    for (const machine of this.machines()) {
      const sampledAt = this.sampledAt.get(machine.name) ?? Number.NEGATIVE_INFINITY;
      if (machine.state !== "connected" || performance.now() - sampledAt < ms) continue;
      // Infinity prevents a second request while this one is open. A failure shows in the machine's state.
      this.sampledAt.set(machine.name, Number.POSITIVE_INFINITY);
      this.sample(machine)
        .catch(() => {})
        .finally(() => this.sampledAt.set(machine.name, performance.now()));
    }
  }

  private async sample(machine: Machine): Promise<void> {
    const { name, settings } = machine;
    const { host } = await machine.call("health.check", {});
    // A Slurm controller is shared by the whole cluster, so it must not be polled.
    const { gpus } = settings.scheduler === "slurm" ? NO_READING : await machine.call("gpu.list", { settings });
    const sum = (field: "load" | "memoryUsed" | "memoryTotal"): number =>
      gpus.reduce((total, gpu) => total + (gpu[field] ?? 0), 0);
    const fraction = (part: number, whole: number): number | undefined =>
      whole > 0 ? Math.round(Math.min(part / whole, 1) * 100) / 100 : undefined;
    const sample: Sample = {
      at: Date.now(),
      load: host && fraction(host.load, host.cpus),
      gpuLoad: fraction(sum("load"), 100 * gpus.length),
      gpuMemory: fraction(sum("memoryUsed"), sum("memoryTotal")),
    };
    const recent = (this.readings.get(name) ?? NO_READING).samples.filter(({ at }) => sample.at - at < HISTORY_MS);
    this.readings.set(name, { host, gpus, samples: [...recent, sample] });
  }
}
