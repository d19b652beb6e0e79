import type { Feature } from "../../app/feature.ts";
import { expandCustomCommand } from "./custom-commands.ts";

export const libraryFeature: Feature = {
  hooks: { rewritePrompt: expandCustomCommand },
};

declare module "../../lib/error-codes.ts" {
  interface ErrorCodes {
    "features/library": "command_invalid";
  }
}
