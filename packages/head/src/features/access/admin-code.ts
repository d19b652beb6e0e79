import type { Worker } from "../../app/feature.ts";
import type { Services } from "../../app/services.ts";
import { hasAdmin } from "../../engine/admission.ts";
import { PeriodicTask } from "../../lib/periodic-task.ts";
import { CODE_LIFE_MS, dropStaleInvitations, Pairing } from "./pairing.ts";

/** Prints the code that makes the first admin, and a new one each hour until there is an admin. */
export class AdminCodeWorker implements Worker {
  private readonly task: PeriodicTask;

  constructor(private readonly services: Services) {
    this.task = new PeriodicTask(CODE_LIFE_MS, () => this.offerCode(), services.log);
  }

  async start(): Promise<void> {
    const { store, platforms, runtime } = this.services;
    const canPair = platforms.some(({ access, adapter }) => access !== "owner" && !adapter.limits.isPublic);
    // Each new code replaces the last, so only one head may make them.
    if (runtime.onAdminCode && canPair) await store.leases.acquire("pairing", { begin: () => this.task.start() });
    if (!runtime.isTemporary) await dropStaleInvitations(store.users, platforms);
  }

  stop(): Promise<void> {
    return this.task.stop();
  }

  private async offerCode(): Promise<void> {
    const { store, platforms, runtime } = this.services;
    if (await hasAdmin(store, platforms)) await store.users.removeAdminCodes();
    else runtime.onAdminCode?.(await Pairing.of(store).issue());
  }
}
