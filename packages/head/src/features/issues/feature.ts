import type { Feature } from "../../app/feature.ts";
import { addIssueContext, checkMaxMode, sessionOfThread, threadNamed, threadOf } from "./threads.ts";

export const issuesFeature: Feature = {
  publicErrors: ["mode_capped"],
  hooks: {
    async beforePrompt(context) {
      const thread = threadOf(context, context.chat);
      if (thread) await sessionOfThread(context, thread);
    },
    rewritePrompt: addIssueContext,
    checkMode: (context, session, mode) => checkMaxMode(threadNamed(context, session.issue), mode),
  },
};

declare module "../../lib/error-codes.ts" {
  interface ErrorCodes {
    "features/issues": "mode_capped";
  }
}
