import type { Feature } from "../../app/feature.ts";
import { pullRequest } from "./commands.ts";
import { listPullRequestSources, openPullRequest } from "./operations.ts";

export const pullRequestsFeature: Feature = {
  operations: [listPullRequestSources, openPullRequest],
  commands: [pullRequest],
};
