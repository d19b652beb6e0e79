// `npm test`: fetches and builds what the tests need, then runs them where only loopback can be reached.
import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { prepareInstalls } from "./support/installs.ts";
import { CACHE, DAEMON_EXECUTABLE, FARHAND, installAgents, ROOT } from "./support/places.ts";

installAgents("all");
execFileSync(process.execPath, [FARHAND, "build-daemon", "--out", DAEMON_EXECUTABLE], {
  env: { ...process.env, XDG_CACHE_HOME: CACHE },
  stdio: ["ignore", "ignore", "inherit"],
});
const installs = process.env.FULL ? await prepareInstalls() : undefined;

// With 127.0.0.1 alone, the C library resolves no address for Slurm.
const loopback = "ip link set lo up && ip address add 127.0.0.2/8 dev lo";
const offline = ["unshare", "--net", "sh", "-c", `${loopback} && exec "$@"`, "sh"];
const canGoOffline = spawnSync(offline[0], [...offline.slice(1), "true"]).status === 0;
const vitest = [process.execPath, join(ROOT, "node_modules", "vitest", "vitest.mjs"), "run", ...process.argv.slice(2)];
const [program, ...args] = canGoOffline ? [...offline, ...vitest] : vitest;
const { status } = spawnSync(program, args, {
  cwd: ROOT,
  stdio: "inherit",
  env: { ...process.env, INSTALLS: installs?.folder },
});
installs?.remove();
process.exit(status ?? 1);
