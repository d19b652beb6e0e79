// Builds the head, the daemon and the dashboard on first use. It cannot be an install script: when the root package has one,
// `npm install -g git+…` links the command to a temporary clone and then deletes that clone.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { isBuiltin } from "node:module";
import { homedir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));

/** Each is hundreds of small modules, which cost less time and memory as one. The other packages stay outside. */
const BUNDLED = /^(zod|kysely|markdown-it)/;

/** Returns the folder that holds an up-to-date `head.js`, `daemon.cjs` and `web`. */
export async function ensureBuilt() {
  const stamp = hashSources();
  const shipped = join(root, "dist", stamp);
  if (fs.existsSync(shipped)) return shipped;
  if (isWritable(root)) {
    await build(shipped, { stamp, absoluteImports: false });
    // A head that is still running loads parts of its own build as it needs them.
    removeOtherBuilds(shipped, { keep: 4 });
    return shipped;
  }
  const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "farhand", "builds");
  const cached = join(cache, digest([root, stamp]));
  if (!fs.existsSync(cached)) await build(cached, { stamp, absoluteImports: true });
  return cached;
}

/** Names a build. A running head asks again, to learn whether it has been replaced. */
export function hashSources() {
  const sources = fs.readdirSync(join(root, "packages")).flatMap((name) => {
    const folder = join("packages", name, "src");
    if (!fs.existsSync(join(root, folder))) return [];
    return fs
      .readdirSync(join(root, folder), { recursive: true })
      .filter((file) => /\.(tsx?|css|html|svg|png|webmanifest)$/.test(file) && !file.endsWith(".test.ts"))
      .map((file) => join(folder, file));
  });
  const files = ["package.json", "scripts/bundle.mjs", "scripts/bundle-web.mjs", ...sources.sort()];
  return digest(files.flatMap((file) => [file, fs.readFileSync(join(root, file))]));
}

function digest(parts) {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part).update("\0");
  return hash.digest("hex").slice(0, 16);
}

function isWritable(folder) {
  try {
    fs.accessSync(folder, fs.constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** Builds beside the target and renames, so that two first runs at once both see a whole build. */
async function build(target, { stamp, absoluteImports }) {
  const esbuild = await import("esbuild");
  const { version } = JSON.parse(fs.readFileSync(join(root, "package.json"), "utf8"));
  const draft = `${target}.${process.pid}`;
  const common = {
    absWorkingDir: root,
    bundle: true,
    platform: "node",
    target: "node20",
    tsconfigRaw: {},
    alias: { "@farhand/protocol": "./packages/protocol/src/index.ts" },
    define: { FARHAND_VERSION: JSON.stringify(version) },
    logLevel: "error",
  };
  const packagesStayOutside = {
    name: "packages-stay-outside",
    setup: (builder) =>
      builder.onResolve({ filter: /^[^./]/ }, ({ path, importer }) => {
        const isOfLibrary = importer.slice(root.length).includes("node_modules") || !importer.startsWith(root);
        if (path.startsWith("@farhand/") || BUNDLED.test(path) || (isOfLibrary && !isBuiltin(path))) return undefined;
        return { path: absoluteImports && !isBuiltin(path) ? import.meta.resolve(path) : path, external: true };
      }),
  };
  try {
    await esbuild.build({
      ...common,
      entryPoints: { head: "./packages/head/src/main.ts" },
      outdir: draft,
      format: "esm",
      define: { ...common.define, FARHAND_SOURCES: JSON.stringify(stamp) },
      // Keeps each chat SDK out of memory until its platform is configured.
      splitting: true,
      minifyWhitespace: true,
      lineLimit: 200,
      plugins: [packagesStayOutside],
    });
    await esbuild.build({
      ...common,
      entryPoints: ["./packages/daemon/src/main.ts"],
      outfile: join(draft, "daemon.cjs"),
      format: "cjs",
      minify: true,
      keepNames: true,
    });
    // In a process of its own, or a head would keep Vite in memory for as long as it runs.
    execFileSync(process.execPath, [join(root, "scripts/bundle-web.mjs"), join(draft, "web")], {
      stdio: ["ignore", 2, 2],
    });
    nameBuild(draft);
    fs.writeFileSync(join(draft, "package.json"), '{ "type": "module" }\n');
    fs.renameSync(draft, target);
  } catch (error) {
    if (!fs.existsSync(target)) throw error;
  } finally {
    fs.rmSync(draft, { recursive: true, force: true });
  }
}

/** A git install resolves dependencies by range, so only the content tells two daemons apart. */
function nameBuild(folder) {
  const file = join(folder, "daemon.cjs");
  const program = fs.readFileSync(file, "utf8");
  const name = digest([program]);
  fs.writeFileSync(file, `"use strict";var FARHAND_BUILD="${name}";\n${program}`);
  fs.writeFileSync(join(folder, "daemon.build"), name);
}

function removeOtherBuilds(current, { keep }) {
  const age = (folder) => -(fs.statSync(folder, { throwIfNoEntry: false })?.mtimeMs ?? 0);
  const others = fs
    .readdirSync(join(root, "dist"))
    .map((name) => join(root, "dist", name))
    .filter((folder) => !folder.startsWith(current))
    .sort((a, b) => age(a) - age(b));
  for (const folder of others.slice(keep)) fs.rmSync(folder, { recursive: true, force: true });
}

if (process.argv[1] && import.meta.url === pathToFileURL(process.argv[1]).href) {
  const built = await ensureBuilt();
  removeOtherBuilds(built, { keep: 0 });
  console.log(built);
}
