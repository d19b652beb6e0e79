import type { Feature } from "../../app/feature.ts";
import { help } from "./help.ts";
import { restart, update } from "./restart.ts";

export const systemFeature: Feature = {
  commands: [restart, update, help],
};

declare module "../../lib/error-codes.ts" {
  interface ErrorCodes {
    "features/system": "not_restartable";
  }
}
