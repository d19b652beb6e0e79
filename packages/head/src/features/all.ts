import type { Command } from "../app/command.ts";
import type { Feature } from "../app/feature.ts";
import { commandsOf } from "../app/feature.ts";
import { sessionsFeature } from "../sessions/feature.ts";
import { accessFeature } from "./access/feature.ts";
import { filesFeature } from "./files/feature.ts";
import { gitFeature } from "./git/feature.ts";
import { issuesFeature } from "./issues/feature.ts";
import { jobsFeature } from "./jobs/feature.ts";
import { libraryFeature } from "./library/feature.ts";
import { machinesFeature } from "./machines/feature.ts";
import { pullRequestsFeature } from "./pull-requests/feature.ts";
import { schedulesFeature } from "./schedules/feature.ts";
import { systemFeature } from "./system/feature.ts";
import { usageFeature } from "./usage/feature.ts";
import { workflowsFeature } from "./workflows/feature.ts";

/** A feature may import only those before it. Hooks run in this order too. */
export const FEATURES: readonly Feature[] = [
  sessionsFeature,
  accessFeature,
  usageFeature,
  libraryFeature,
  filesFeature,
  jobsFeature,
  schedulesFeature,
  gitFeature,
  issuesFeature,
  workflowsFeature,
  pullRequestsFeature,
  machinesFeature,
  systemFeature,
];

export const COMMANDS: readonly Command[] = commandsOf(FEATURES);
