import type { Feature } from "../../app/feature.ts";
import { checkGpus, gpus, watchGpus } from "./commands/gpus.ts";
import { jobs, kill, killAsking, logs, lookInto, run } from "./commands/jobs.ts";
import { jobsDashboard } from "./feed.ts";
import { jobHooks } from "./hooks.ts";
import * as gpuOperations from "./operations/gpus.ts";
import * as jobOperations from "./operations/jobs.ts";
import { JobPresenter } from "./presenter.ts";

export const jobsFeature: Feature = {
  operations: [...Object.values(jobOperations), ...Object.values(gpuOperations)],
  commands: [gpus, run, jobs, logs, kill, watchGpus, checkGpus, killAsking, lookInto],
  hooks: jobHooks,
  presenters: (services) => [new JobPresenter(services)],
  dashboard: jobsDashboard,
};
