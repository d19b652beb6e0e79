import fs from "node:fs";
import { basename, dirname, join } from "node:path";
import * as z from "zod";
import { messageOf, UserError } from "../lib/errors.ts";
import { runProgram } from "../lib/programs.ts";

const Manifest = z.object({ dependencies: z.object({ farhand: z.string() }) });

/**
 * Updates the installation in `root` from its own source, and returns a description of the change, if any.
 * It never guesses a source: a package of the same name elsewhere could belong to anyone.
 */
export async function updateInstallation(root: string, configFile: string | undefined): Promise<string | undefined> {
  const check = (): Promise<unknown> => smokeTest(root, configFile);
  const project = dirname(dirname(root));
  try {
    if (fs.existsSync(join(root, ".git"))) return await updateClone(root, check);
    if (basename(dirname(root)) === "node_modules" && dependsOnFarhand(project)) {
      return await updateDependency(project, check);
    }
  } catch (cause) {
    throw updateError("The update failed", cause, root);
  }
  throw new UserError("update_source_unknown", {
    message: "Farhand cannot update itself, because npm does not record where a global install came from.",
    next: "Run the same `npm install -g …` again on the computer that runs Farhand. Then send /restart.",
  });
}

/** Throws if a version that was installed by hand, while this one was running, cannot start. */
export async function verifyInstallation(root: string, configFile: string | undefined): Promise<void> {
  await smokeTest(root, configFile).catch((cause: unknown) => {
    throw updateError("Not restarted, because the newly installed version does not start", cause, root);
  });
}

/** If a new version could not start or read the config, nobody could reach Farhand from a chat to fix it. */
function smokeTest(root: string, configFile: string | undefined): Promise<string> {
  const args = ["config", "check", ...(configFile ? [configFile] : [])];
  return runProgram(process.execPath, [join(root, "bin", "farhand.js"), ...args]);
}

function updateError(outcome: string, cause: unknown, root: string): UserError {
  return new UserError("update_failed", {
    message: `${outcome}: ${messageOf(cause).split("\n").slice(0, 4).join(" ")}`,
    next: `The old version is still running. Farhand is installed in \`${root}\`.`,
    cause,
  });
}

async function updateClone(root: string, check: () => Promise<unknown>): Promise<string | undefined> {
  const git = (...args: string[]): Promise<string> =>
    runProgram("git", args, { cwd: root, env: { ...process.env, GIT_TERMINAL_PROMPT: "0" }, timeout: 300_000 });
  const commit = async (): Promise<string> => (await git("rev-parse", "--short", "HEAD")).trim();
  const install = (): Promise<string> =>
    runProgram(process.execPath, [join(root, "scripts", "bootstrap.mjs")], { maxBuffer: 2 ** 26 });
  const before = await commit();
  await git("pull", "--ff-only", "--quiet");
  const after = await commit();
  if (after === before) return undefined;
  try {
    await install().then(check);
  } catch (error) {
    await git("reset", "--keep", before).then(install);
    throw error;
  }
  return `from ${before} to ${after}`;
}

async function updateDependency(project: string, check: () => Promise<unknown>): Promise<string | undefined> {
  const installed = (): string => fs.readFileSync(join(project, "node_modules", ".package-lock.json"), "utf8");
  const lockfile = join(project, "package-lock.json");
  const before = installed();
  const lock = fs.readFileSync(lockfile);
  await runProgram("npm", ["update", "farhand", "--no-audit", "--no-fund"], { cwd: project, maxBuffer: 2 ** 26 });
  if (installed() === before) return undefined;
  try {
    await check();
  } catch (error) {
    fs.writeFileSync(lockfile, lock);
    await runProgram("npm", ["ci", "--no-audit", "--no-fund"], { cwd: project, maxBuffer: 2 ** 26 });
    throw error;
  }
  return `the package in ${project}`;
}

function dependsOnFarhand(project: string): boolean {
  const manifest = join(project, "package.json");
  return fs.existsSync(manifest) && Manifest.safeParse(JSON.parse(fs.readFileSync(manifest, "utf8"))).success;
}
