import type { Feature } from "../../app/feature.ts";
import { trustHost } from "./commands/trust-host.ts";
import { health, monitor } from "./health.ts";
import { addMachine, removeMachine } from "./manage.ts";
import { trustHostKey } from "./operations/host-keys.ts";
import { recover } from "./recover.ts";

export const machinesFeature: Feature = {
  operations: [trustHostKey],
  commands: [health, monitor, addMachine, removeMachine, recover, trustHost],
};

declare module "../../lib/error-codes.ts" {
  interface ErrorCodes {
    "features/machines": "machine_needed";
  }
}
