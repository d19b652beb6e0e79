import type { Feature } from "../../app/feature.ts";
import { forwardFiles, get } from "./commands.ts";
import { fileHooks } from "./hooks.ts";
import { shell } from "./shell.ts";

export const filesFeature: Feature = {
  commands: [get, shell, forwardFiles],
  hooks: fileHooks,
};

declare module "../../lib/error-codes.ts" {
  interface ErrorCodes {
    "features/files": "stopped";
  }
}
