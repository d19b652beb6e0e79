import type { Feature } from "../../app/feature.ts";
import { pullRequest } from "./commands.ts";

export const pullRequestsFeature: Feature = {
  commands: [pullRequest],
};
