import type { Feature } from "../../app/feature.ts";
import { forwardFiles, get, shell } from "./commands.ts";
import { FilesConfig } from "./config.ts";
import { FileSender } from "./file-sender.ts";
import { fileHooks } from "./hooks.ts";
import * as operations from "./operations.ts";

export const filesFeature: Feature = {
  config: FilesConfig,
  operations: Object.values(operations),
  commands: [get, shell, forwardFiles],
  hooks: fileHooks,
  presenters: (services) => [new FileSender(services)],
};

declare module "../../lib/error-codes.ts" {
  interface ErrorCodes {
    "features/files": "stopped";
  }
}
