import type { Feature } from "../../app/feature.ts";
import { jobs, kill, killAsking, logs, lookInto, run } from "./commands.ts";
import { jobsDashboard } from "./feed.ts";
import { checkGpus, gpus, watchGpus } from "./gpus.ts";
import { jobHooks } from "./hooks.ts";
import { JobPresenter } from "./presenter.ts";

export const jobsFeature: Feature = {
  commands: [gpus, run, jobs, logs, kill, watchGpus, checkGpus, killAsking, lookInto],
  hooks: jobHooks,
  presenters: ({ store, outbox, platforms, log }) => [new JobPresenter(store, outbox, platforms, log)],
  dashboard: jobsDashboard,
};
