import type { Feature } from "../../app/feature.ts";
import { health, monitor } from "./health.ts";
import { addMachine, removeMachine } from "./manage.ts";
import { recover } from "./recover.ts";
import { trustHost } from "./trust-host.ts";

export const machinesFeature: Feature = {
  commands: [health, monitor, addMachine, removeMachine, recover, trustHost],
};

declare module "../../lib/error-codes.ts" {
  interface ErrorCodes {
    "features/machines": "machine_needed";
  }
}
