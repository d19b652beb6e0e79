import type { Machine } from "../machines/machines.ts";
import type { MachineRow, Sample } from "./wire.ts";

const WATCHED_MS = 10_000;
const UNWATCHED_MS = 60_000;
const KEPT_MS = 60 * 60 * 1000;

type Reading = Pick<MachineRow, "host" | "gpus" | "samples">;
const NO_READING: Reading = { gpus: [], samples: [] };

/** The last hour of each machine's load, in memory. It connects to none: only those that are in use are asked. */
export class Sampler {
  private readonly readings = new Map<string, Reading>();
  private readonly askedAt = new Map<string, number>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly machines: () => Machine[]) {}

  start(): void {
    this.timer = setInterval(() => this.askAfter(UNWATCHED_MS), WATCHED_MS);
  }

  stop(): void {
    clearInterval(this.timer);
  }

  /** To look also makes the samples come faster. */
  readingOf(name: string): Reading {
    this.askAfter(WATCHED_MS);
    return this.readings.get(name) ?? NO_READING;
  }

  private askAfter(ms: number): void {
    for (const machine of this.machines()) {
      const askedAt = this.askedAt.get(machine.name) ?? Number.NEGATIVE_INFINITY;
      if (machine.state !== "connected" || performance.now() - askedAt < ms) continue;
      // Not again while it has not answered. A failure shows in its state.
      this.askedAt.set(machine.name, Number.POSITIVE_INFINITY);
      this.ask(machine)
        .catch(() => {})
        .finally(() => this.askedAt.set(machine.name, performance.now()));
    }
  }

  private async ask(machine: Machine): Promise<void> {
    const { name, settings } = machine;
    const { host } = await machine.call("health.check", {});
    // A cluster's controller is shared, and is not to be polled.
    const { gpus } = settings.scheduler === "slurm" ? NO_READING : await machine.call("gpu.list", { settings });
    const sum = (field: "load" | "memoryUsed" | "memoryTotal"): number =>
      gpus.reduce((total, gpu) => total + (gpu[field] ?? 0), 0);
    const share = (part: number, whole: number): number | undefined =>
      whole > 0 ? Math.round(Math.min(part / whole, 1) * 100) / 100 : undefined;
    const sample: Sample = {
      at: Date.now(),
      load: host && share(host.load, host.cpus),
      gpuLoad: share(sum("load"), 100 * gpus.length),
      gpuMemory: share(sum("memoryUsed"), sum("memoryTotal")),
    };
    const recent = (this.readings.get(name) ?? NO_READING).samples.filter(({ at }) => sample.at - at < KEPT_MS);
    this.readings.set(name, { host, gpus, samples: [...recent, sample] });
  }
}
