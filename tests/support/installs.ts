import { execFile } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { ROOT } from "./places.ts";

/** Installs the work tree by each route. It needs the registry, so it happens before the tests go offline. */
export async function prepareInstalls() {
  console.error("Installing from a fresh clone, a tarball and a git URL. This takes a few minutes.");
  const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "fh-installs-")));
  const origin = join(folder, "origin");
  const clone = join(folder, "clone");
  const remove = () => fs.rmSync(folder, { recursive: true, force: true });
  // The outer npm's variables would make each inner one act on this checkout. Unoptimised, SQLite compiles in a third of the time.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/i.test(name),
  );
  const env = { ...Object.fromEntries(inherited), CFLAGS: "-O0", CXXFLAGS: "-O0" };
  const run = async (cwd: string, program: string, ...args: string[]) =>
    (await promisify(execFile)(program, args, { cwd, env, maxBuffer: 2 ** 26 })).stdout;

  try {
    const files = (await run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")).split("\0");
    for (const file of files.filter((each) => each && fs.existsSync(join(ROOT, each)))) {
      fs.cpSync(join(ROOT, file), join(origin, file));
    }
    await run(origin, "git", "init", "-q");
    await run(origin, "git", "add", "-A");
    await run(
      origin,
      "git",
      "-c",
      "user.name=test",
      "-c",
      "user.email=test@localhost",
      "commit",
      "-qm",
      "The work tree",
    );
    await run(folder, "git", "clone", "-q", origin, clone);
    const [{ filename }] = JSON.parse(await run(clone, "npm", "pack", "--json", "--pack-destination", folder));
    await run(clone, "npm", "start", "--", "--version");
    await Promise.all([
      run(folder, "npm", "install", "-g", "--prefix", join(folder, "tarball"), join(folder, filename)),
      run(folder, "npm", "install", "-g", "--prefix", join(folder, "git"), `git+${pathToFileURL(origin)}`),
    ]);
    return { folder, remove };
  } catch (error) {
    remove();
    throw error;
  }
}
