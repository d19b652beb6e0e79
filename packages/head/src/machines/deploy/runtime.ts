import { createHash } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { messageOf, UserError } from "../../lib/errors.ts";
import { cacheFolder } from "../../lib/paths.ts";
import { runProgram } from "../../lib/programs.ts";

/** Bun, because it starts on glibc 2.17, where Node does not, and can compile the executable on the machine itself. */
export const RUNTIME_VERSION = "1.4.5";
export const RUNTIME_IN_TARBALL = "package/bin/bun";
/** Without these, the executable would load `.env` and run the scripts that `bunfig.toml` names, from its folder. */
export const COMPILE_ARGS = ["build", "--compile", "--no-compile-autoload-dotenv", "--no-compile-autoload-bunfig"];

/** The SHA-512 of each platform's package, as `npm view @oven/bun-NAME@VERSION dist.integrity` gives it. */
const HASHES = {
  "linux-x64": "IWX9BELoGHAUtMonkeSaNaZwXzRk+oDw6Mk+HBFXd3KHYIBNBsIGRupMZPcgNoDbJpLu6gAJjIoIVPZtt1aJ1g==",
  "linux-arm64": "4BXmsSKnjOrlGWqZV4x/oWa7AVoR+B6lCXddMzOAXBIm3t50eslg9wb66gmtW1AamEQ1l1CDvmmruysEhqOWMg==",
  "linux-x64-musl": "10QoW/YfTgnURaGEaHpJCiXjLI2e5iTtfVDaA5JKcyUzaa1cq6cVUY9/Uq5XkYzvtRjHLRe9Oj/lTDIQcxy8HQ==",
  "linux-arm64-musl": "XCNc+WvvMAdNNb+OWTogpy+N9wm62fkVeEVLb6how0RZhW5LPi6c7BlkeVCuWps7XjEl2saFpHFa20/1E+PAHg==",
  "darwin-arm64": "4MIFXHmctH2EhAxLXm2/qxNtv17dFtLJylvaOCsrgq6KSqHTs6eW5YSrJjRbJxYUJaR901fsN8JfZOa+CsWpWQ==",
  "darwin-x64": "qkLPMGHZM9NI6CeHTWwVezzmlo6cC4Ta7yUAjYIWXS366qQcOlcp75t2uZyiuVRBMPS0h9qE0tCcvCHGaFqjJg==",
} as const;

export type Target = keyof typeof HASHES;
export const TARGETS = Object.keys(HASHES) as Target[];

/** Reads `SYSTEM-CPU[-musl]`, as `uname` or Node spell them. */
export function toTarget(name: string): Target | undefined {
  const normalized = name
    .toLowerCase()
    .replace(/^bun-/, "")
    .replace(/x86_64|amd64/, "x64")
    .replace("aarch64", "arm64");
  return TARGETS.find((target) => target === normalized);
}

/** Returns the path of the runtime's package, from the cache if it can, and checked against its pinned hash. */
export async function fetchRuntime(target: Target, onDownload: () => void): Promise<string> {
  const folder = join(cacheFolder(), "runtimes");
  const tarball = join(folder, `bun-${target}-${RUNTIME_VERSION}.tgz`);
  if (fs.existsSync(tarball) && (await hashOf(tarball)) === HASHES[target]) return tarball;
  onDownload();
  fs.mkdirSync(folder, { recursive: true });
  const downloadFolder = fs.mkdtempSync(join(folder, "download-"));
  const spec = `@oven/bun-${target.replace("arm64", "aarch64")}@${RUNTIME_VERSION}`;
  try {
    // Unlike `npm install`, this takes a package for another platform, and it obeys the user's registry and proxy.
    await runProgram("npm", ["pack", spec, "--ignore-scripts", "--loglevel=error"], { cwd: downloadFolder }).catch(
      (cause: unknown) => {
        throw new UserError("runtime_download_failed", {
          message: `Could not download the daemon's runtime: ${messageOf(cause).split("\n").slice(0, 3).join(" ")}`,
          next: `Check that \`npm pack ${spec}\` works on the computer that runs Farhand.`,
          cause,
        });
      },
    );
    const download = join(downloadFolder, fs.readdirSync(downloadFolder)[0] ?? "");
    if ((await hashOf(download)) !== HASHES[target]) {
      const message = `The download of ${spec} does not match its pinned hash, so it was deleted.`;
      throw new UserError("runtime_tampered", {
        message,
        next: "Check which registry `npm config get registry` names.",
      });
    }
    fs.renameSync(download, tarball);
    return tarball;
  } finally {
    fs.rmSync(downloadFolder, { recursive: true, force: true });
  }
}

async function hashOf(file: string): Promise<string> {
  const hash = createHash("sha512");
  await pipeline(fs.createReadStream(file), hash);
  return hash.digest("base64");
}
