import fs from "node:fs";
import { UserError } from "../../lib/errors.ts";
import { isBuildGone, REPLACED } from "../../lib/installation.ts";
import { bundledFile } from "../../lib/paths.ts";

/** The daemon as this head ships it: one script, the same for every platform. */
export interface DaemonProgram {
  readonly path: string;
  /** The hash of its content. */
  readonly build: string;
}

/** Kept, since a head that has lost its database starts over, perhaps after its files have gone. */
let build: string | undefined;

export function bundledProgram(): DaemonProgram {
  build ??= fs.readFileSync(bundledFile("daemon.build"), "utf8");
  return {
    build,
    get path(): string {
      if (isBuildGone()) throw new UserError("head_replaced", REPLACED);
      return bundledFile("daemon.cjs");
    },
  };
}
