import fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { UserError } from "../../lib/errors.ts";
import { runProgram } from "../../lib/programs.ts";
import type { DaemonProgram } from "./program.ts";
import { COMPILE_ARGS, fetchRuntime, RUNTIME_IN_TARBALL, TARGETS, type Target, toTarget } from "./runtime.ts";

export function ownTarget(): Target {
  const report = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
  const isMusl = process.platform === "linux" && report.header.glibcVersionRuntime === undefined;
  const name = `${process.platform}-${process.arch}${isMusl ? "-musl" : ""}`;
  const target = toTarget(name);
  if (target) return target;
  const message = `The daemon cannot be compiled on ${name}.`;
  throw new UserError("platform_unsupported", { message, next: `Use one of: ${TARGETS.join(", ")}.` });
}

/** Makes the executable here, for this platform or another. */
export async function compileDaemon(
  program: DaemonProgram,
  target: Target,
  out: string,
  onDownload: (target: Target) => void,
): Promise<void> {
  const work = fs.mkdtempSync(join(tmpdir(), "farhand-build-"));
  const unpack = async (wanted: Target): Promise<string> => {
    const folder = join(work, wanted);
    if (!fs.existsSync(folder)) {
      fs.mkdirSync(folder);
      await runProgram("tar", ["xzof", await fetchRuntime(wanted, () => onDownload(wanted)), "-C", folder]);
      fs.chmodSync(join(folder, RUNTIME_IN_TARBALL), 0o755);
    }
    return join(folder, RUNTIME_IN_TARBALL);
  };
  try {
    const compiler = await unpack(ownTarget());
    const forTarget = [`--target=bun-${target}`, `--compile-executable-path=${await unpack(target)}`];
    fs.copyFileSync(program.path, join(work, "daemon.cjs"));
    await runProgram(compiler, [...COMPILE_ARGS, ...forTarget, "daemon.cjs", "--outfile", "daemon"], {
      cwd: work,
      env: { BUN_RUNTIME_TRANSPILER_CACHE_PATH: "0", HOME: work },
    });
    fs.mkdirSync(dirname(out), { recursive: true });
    // A running executable cannot be overwritten, but it can be unlinked and replaced.
    fs.rmSync(out, { force: true });
    fs.copyFileSync(join(work, "daemon"), out);
  } finally {
    fs.rmSync(work, { recursive: true, force: true });
  }
}
