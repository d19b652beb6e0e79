import type { Feature } from "../../app/feature.ts";
import { health, monitor } from "./commands/health.ts";
import { add, remove } from "./commands/manage.ts";
import { recover } from "./commands/recover.ts";
import { trustHost } from "./commands/trust-host.ts";
import * as healthOperations from "./operations/health.ts";
import { trustHostKey } from "./operations/host-keys.ts";
import * as manageOperations from "./operations/manage.ts";
import { recoverMachine } from "./operations/recover.ts";

export const machinesFeature: Feature = {
  operations: [...Object.values(healthOperations), ...Object.values(manageOperations), recoverMachine, trustHostKey],
  commands: [health, monitor, add, remove, recover, trustHost],
};

declare module "../../lib/error-codes.ts" {
  interface ErrorCodes {
    "features/machines": "machine_needed";
  }
}
