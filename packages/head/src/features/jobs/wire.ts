import type { Job } from "@farhand/protocol";

export type JobRow = Job & { machine: string; createdAt: number };

declare module "../../http/wire.ts" {
  interface Feeds {
    jobs: JobRow[];
    /** The argument is the job's id. `problem` says why the log could not be read. */
    job: (JobRow & { bytes?: number; problem?: string }) | null;
  }

  interface Overview {
    /** The jobs that have not ended. */
    jobs?: JobRow[];
  }
}
