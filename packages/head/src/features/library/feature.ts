import type { Feature } from "../../app/feature.ts";
import { expandCustomCommand } from "./custom-commands.ts";
import { describeCustomCommand, listCustomCommands } from "./operations.ts";

export const libraryFeature: Feature = {
  operations: [listCustomCommands, describeCustomCommand],
  hooks: { rewritePrompt: expandCustomCommand },
};

declare module "../../lib/error-codes.ts" {
  interface ErrorCodes {
    "features/library": "command_invalid";
  }
}
