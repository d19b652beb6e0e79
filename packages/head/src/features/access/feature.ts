import type { Feature } from "../../app/feature.ts";
import { AdminCodeWorker } from "./admin-code.ts";
import { pair, unpair } from "./commands.ts";
import { accessDashboard } from "./feed.ts";
import * as operations from "./operations.ts";
import { answerStranger } from "./strangers.ts";

export const accessFeature: Feature = {
  operations: Object.values(operations),
  commands: [pair, unpair],
  hooks: { answerStranger },
  workers: (services) => [new AdminCodeWorker(services)],
  dashboard: accessDashboard,
};

declare module "../../lib/error-codes.ts" {
  interface ErrorCodes {
    "features/access": "not_private" | "user_unknown";
  }
}
