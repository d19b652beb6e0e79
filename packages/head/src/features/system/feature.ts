import type { Feature } from "../../app/feature.ts";
import { help } from "./commands/help.ts";
import { restart, update } from "./commands/restart.ts";
import { restartHead, updateHead } from "./operations.ts";

export const systemFeature: Feature = {
  operations: [restartHead, updateHead],
  commands: [restart, update, help],
};

declare module "../../lib/error-codes.ts" {
  interface ErrorCodes {
    "features/system": "not_restartable";
  }
}
