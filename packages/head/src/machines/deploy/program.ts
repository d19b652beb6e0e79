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

/**
 * Cached, because a head that loses its database restarts in the same process, and an update may have removed its files
 * by then.
 */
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
