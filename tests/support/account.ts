import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { CACHE, pinnedAgent } from "./places.ts";

/** A temporary home with a clean environment, so that nothing of this machine's own account is used or touched. */
export function createAccount(variables: Record<string, string>) {
  const home = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "fh-")));
  const [bin, project, farhandHome] = ["bin", "project", ".farhand"].map((name) => join(home, name));
  for (const folder of [bin, project, farhandHome]) fs.mkdirSync(folder, { mode: 0o700 });
  fs.symlinkSync(process.execPath, join(bin, "node"));
  fs.symlinkSync(pinnedAgent("claude"), join(bin, "claude"));
  const env: Record<string, string> = {
    HOME: home,
    USER: "tester",
    PATH: `${bin}:/usr/bin:/bin`,
    SHELL: "/bin/bash",
    XDG_CACHE_HOME: CACHE,
    ...variables,
  };
  return {
    home,
    bin,
    project,
    farhandHome,
    env,
    write(path: string, content: string) {
      const file = join(home, path);
      fs.mkdirSync(join(file, ".."), { recursive: true });
      fs.writeFileSync(file, content, { mode: content.startsWith("#!") ? 0o700 : 0o600 });
      return file;
    },
    append(path: string, content: string) {
      const file = join(home, path);
      return this.write(path, (fs.existsSync(file) ? fs.readFileSync(file, "utf8") : "") + content);
    },
    async remove() {
      await stopDaemon(farhandHome);
      await endProcessesOf(home);
      fs.rmSync(home, { recursive: true, force: true });
    },
  };
}
export type Account = ReturnType<typeof createAccount>;

/** The live processes that have this home, with their variables. */
export function processesOf(home: string) {
  return (fs.existsSync("/proc") ? fs.readdirSync("/proc") : []).flatMap((name) => {
    try {
      const variables = /^\d+$/.test(name) ? fs.readFileSync(`/proc/${name}/environ`, "latin1").split("\0") : [];
      return variables.includes(`HOME=${home}`) ? [{ pid: Number(name), variables }] : [];
    } catch {
      return [];
    }
  });
}

/** One that is on its way out may still write there, as a shell saves its history when its terminal closes. */
async function endProcessesOf(home: string) {
  for (let left = processesOf(home); left.length > 0; left = processesOf(home)) {
    for (const { pid } of left) {
      try {
        process.kill(pid, "SIGKILL");
      } catch {}
    }
    while (left.some(({ pid }) => isAlive(pid))) await sleep(10);
  }
}

/** One for each host name under which the home has been used. */
export function daemonsIn(farhandHome: string): { pid: number; socket: string; folder: string }[] {
  const hosts = join(farhandHome, "hosts");
  return (fs.existsSync(hosts) ? fs.readdirSync(hosts) : []).flatMap((host) => {
    const folder = join(hosts, host);
    const records = fs.readdirSync(folder).filter((name) => /^daemon\.\d+\.json$/.test(name));
    return records.map((name) => {
      const { process: identity, socket } = JSON.parse(fs.readFileSync(join(folder, name), "utf8"));
      return { pid: identity.pid, socket, folder };
    });
  });
}

export function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // Where nothing reaps orphans, an ended process stays in the table.
    return process.platform !== "linux" || !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

export async function stopDaemon(farhandHome: string, signal: NodeJS.Signals = "SIGTERM") {
  for (const { pid, socket = "" } of daemonsIn(farhandHome).filter(({ pid }) => isAlive(pid))) {
    process.kill(pid, signal);
    while (isAlive(pid)) await sleep(20);
    // A killed daemon leaves the private folder of its socket.
    const socketFolder = /^(.*\/farhand-\w+)\/daemon\.sock$/.exec(socket)?.[1];
    if (socketFolder) fs.rmSync(socketFolder, { recursive: true, force: true });
  }
}
