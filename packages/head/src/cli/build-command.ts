import fs from "node:fs";
import { join, resolve } from "node:path";
import { UserError } from "../lib/errors.ts";
import { expandHome } from "../lib/paths.ts";
import { compileDaemon, ownTarget } from "../machines/deploy/compile.ts";
import { bundledProgram } from "../machines/deploy/program.ts";
import { TARGETS, toTarget } from "../machines/deploy/runtime.ts";

const NAME = "farhand-daemon";

export async function buildDaemon(options: { target?: string; out?: string }): Promise<number> {
  const target = options.target === undefined ? ownTarget() : toTarget(options.target);
  if (!target) {
    throw new UserError("bad_arguments", {
      message: `There is no target ${options.target}.`,
      next: `Use one of: ${TARGETS.join(", ")}.`,
    });
  }
  const wanted = resolve(expandHome(options.out ?? NAME));
  const out = fs.statSync(wanted, { throwIfNoEntry: false })?.isDirectory() ? join(wanted, NAME) : wanted;
  await compileDaemon(bundledProgram(), target, out, (needed) =>
    console.error(`Downloading the runtime for ${needed}…`),
  );
  console.log(out);
  return 0;
}
