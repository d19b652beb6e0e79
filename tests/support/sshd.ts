import { execFileSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { userInfo } from "node:os";
import { join } from "node:path";
import { Transform } from "node:stream";
import { onTestFinished } from "vitest";
import { stopDaemon } from "./account.ts";
import { pinnedAgent } from "./places.ts";
import { processesIn } from "./processes.ts";
import { canMakeAccounts } from "./requirements.ts";
import { eventually, launch, scratchFolder } from "./world.ts";

export const PASSWORD = "correct horse";
const PASSWORD_HASH =
  "$6$farhand$Om6/sGdSm/WEuwrENs4qcprMZQNb5OQaKjky/sZ38PQT7SaKhlrFRcZQLlfo9RUx04y5gyKkmRumXqMlTytYp0";
const ACCOUNTS = { ada: 61_001, bob: 61_002 };

export function generateKey(file: string, passphrase = "", type = "ed25519") {
  execFileSync("ssh-keygen", ["-q", "-t", type, "-N", passphrase, "-C", "", "-f", file]);
  return fs.readFileSync(`${file}.pub`, "utf8").trim();
}

/** Stands between a client and a server, so that a test can cut the line or swap the server. */
async function startSwitch(initialPort: number, path?: string) {
  const sockets = new Set<Socket>();
  const frozen: Socket[] = [];
  const state = {
    port: initialPort,
    isDown: false,
    connections: 0,
    bytesPerSecond: Number.POSITIVE_INFINITY,
    bytesSent: 0,
    bytesReceived: 0,
  };
  /** Each direction carries `bytesPerSecond`. */
  const throttle = (counter: "bytesSent" | "bytesReceived") =>
    new Transform({
      transform(chunk, _encoding, done) {
        state[counter] += chunk.length;
        if (Number.isFinite(state.bytesPerSecond)) {
          setTimeout(done, (1000 * chunk.length) / state.bytesPerSecond, null, chunk);
        } else done(null, chunk);
      },
    });
  const server = createServer({ noDelay: true }, (client) => {
    if (state.isDown) {
      client.destroy();
      return;
    }
    state.connections++;
    const upstream = path ? connect(path) : connect({ port: state.port, host: "127.0.0.1", noDelay: true });
    client.pipe(throttle("bytesSent")).pipe(upstream).pipe(throttle("bytesReceived")).pipe(client);
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ]) {
      sockets.add(from);
      from.on("error", () => {}).on("close", () => sockets.delete(from) && to.destroy());
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const cut = () => {
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(() => {
    cut();
    server.close();
  });
  return {
    state,
    port: (server.address() as AddressInfo).port,
    cut,
    /** Open connections stay open, and carry nothing more. */
    freeze() {
      for (const socket of sockets) frozen.push(socket.unpipe().pause());
    },
    /** As a server's TCP keep-alive does in the end. */
    dropFrozen() {
      for (const socket of frozen.splice(0)) socket.destroy();
    },
  };
}

export async function freePort() {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}

export interface MachineOptions {
  /** What the account's login exports. */
  env?: Record<string, string>;
  shell?: string;
  sshdConfig?: string;
  // The rest need throwaway accounts.
  /** Run as root on the machine before its server starts. */
  prepare?: string;
  dropbear?: boolean;
  /** It has a network of its own, which only its SSH line leaves. */
  offline?: boolean;
}

/**
 * A real sshd, with an account that has Claude Code and no Farhand. As root it runs in namespaces of its own, with
 * the throwaway accounts ada and bob. Otherwise it admits the running account, under a temporary home.
 */
export async function startMachine(options: MachineOptions = {}) {
  const { env = {}, shell = "/bin/bash", sshdConfig = "", prepare = "true", dropbear, offline } = options;
  const folder = scratchFolder();
  const isolated = canMakeAccounts();
  const user = isolated ? "ada" : userInfo().username;
  /** `inside` is how the machine sees what this process sees under `folder`. */
  const inside = isolated ? "/mnt" : folder;
  const homeOnDisk = join(folder, "ada");
  const write = (path: string, content: string) => fs.writeFileSync(join(folder, path), content);
  fs.chmodSync(folder, 0o755);
  for (const name of ["ada/project", "ada/.config/fish", "bob/project", "tools"]) {
    fs.mkdirSync(join(folder, name), { recursive: true });
  }

  const keyFile = join(folder, "client_key");
  write("authorized_keys", `${generateKey(keyFile)}\n`);
  const hostKey = generateKey(join(folder, "host_key"));
  const secondHostKey = generateKey(join(folder, "host_key_ecdsa"), "", "ecdsa");
  // As on most real accounts, the agent and its key are set up by a login, and not for a command run over SSH.
  const variables = Object.entries({ PATH: `${inside}/tools:/usr/bin:/bin`, ...env });
  const exports = variables.map(([name, value]) => `export ${name}='${value}'\n`).join("");
  for (const file of ["ada/.bash_profile", "bob/.bash_profile"]) write(file, exports);
  write("ada/.config/fish/config.fish", `echo Welcome to the lab\nstatus is-interactive; or return\n${exports}`);
  write("ada/.bashrc", "printf 'Welcome to the lab'\n[ -z \"$PS1\" ] && return\n");
  write(
    "ada/.tcshrc",
    `echo Welcome to the lab\n${variables.map(([name, value]) => `setenv ${name} '${value}'\n`).join("")}`,
  );

  let setUp = `ln -s '${pinnedAgent("claude")}' '${folder}/tools/claude'`;
  if (isolated) {
    const accounts = Object.entries(ACCOUNTS).map(([name, id]) => {
      execFileSync("chown", ["-R", `${id}:${id}`, join(folder, name)]);
      return `${name}:${PASSWORD_HASH}:${id}:${id}::/mnt/${name}:${shell}\n`;
    });
    write("passwd", `${fs.readFileSync("/etc/passwd", "utf8").replace(/^(ada|bob):.*\n/gm, "")}${accounts.join("")}`);
    write("tools/claude", "");
    setUp = `mount --bind '${folder}' /mnt && mount --bind '${pinnedAgent("claude")}' /mnt/tools/claude && mount --bind /mnt/passwd /etc/passwd &&
      mount -t tmpfs none /tmp && mount -t tmpfs -o mode=755 none /run && mkdir /run/sshd`;
  }

  const port = await freePort();
  write(
    "sshd_config",
    `${sshdConfig}
ListenAddress 127.0.0.1:${port}
HostKey ${inside}/host_key
HostKey ${inside}/host_key_ecdsa
AuthorizedKeysFile ${inside}/authorized_keys
StrictModes no
UsePAM no
PidFile none
${isolated ? "" : `SetEnv HOME=${homeOnDisk}`}
`,
  );
  const door = `require("net").createServer((a) => { const b = require("net").connect(${port}, "127.0.0.1"); a.pipe(b).pipe(a); for (const s of [a, b]) s.on("error", () => {}).on("close", () => a.destroy() && b.destroy()) }).listen("/mnt/door")`;
  const steps = [setUp, prepare];
  if (offline) {
    steps.push(
      `ip link set lo up && { '${process.execPath}' -e '${door}' & } && until [ -e /mnt/door ]; do sleep 0.1; done`,
    );
  }
  if (dropbear) {
    steps.push(
      `install -D -o ada -m 600 /mnt/authorized_keys /mnt/ada/.ssh/authorized_keys`,
      "dropbearconvert openssh dropbear /mnt/host_key /tmp/host_key",
      `dropbear -F -E -r /tmp/host_key -P /tmp/pid -p 127.0.0.1:${port}`,
    );
  } else steps.push(`/usr/sbin/sshd -D -e -f '${inside}/sshd_config'`);
  const script = steps.join(" && ");
  const clean = { env: { PATH: "/usr/sbin:/usr/bin:/sbin:/bin" }, cwd: "/" };
  // When the first process of a pid namespace ends, so does all that the machine ever started.
  const server = isolated
    ? launch(
        "unshare",
        [
          ...(offline ? ["--net"] : []),
          "--mount",
          "--pid",
          "--fork",
          "--mount-proc",
          "--kill-child",
          "sh",
          "-c",
          script,
        ],
        clean,
      )
    : launch("sh", ["-c", script.replace("/usr/sbin/sshd", "exec $&")], clean);
  onTestFinished(async () => {
    if (!isolated) await stopDaemon(join(homeOnDisk, ".farhand"));
    await server.kill("SIGKILL");
  });
  await eventually(() => {
    if (!/Server listening|Not backgrounding/.test(server.output.stderr)) {
      throw new Error(`sshd has not started: ${server.output.stderr}`);
    }
  });
  const line = await startSwitch(port, offline ? join(folder, "door") : undefined);
  const settings = ["StrictHostKeyChecking=no", "UserKnownHostsFile=/dev/null", "LogLevel=ERROR", "BatchMode=yes"];
  const clientOptions = ["-F", "none", ...settings.flatMap((option) => ["-o", option]), "-i", keyFile];
  /** Starts a command there with the system's own client. */
  const login = (command: string, as = user, through = line.port) =>
    launch("ssh", [...clientOptions, "-p", `${through}`, `${as}@127.0.0.1`, command], clean);

  return {
    user,
    folder,
    homeOnDisk,
    keyFile,
    hostKey,
    secondHostKey,
    line,
    directPort: port,
    /** All that runs there, by the ids that they have here. It needs throwaway accounts. */
    processes: () => processesIn(fs.readlinkSync(`/proc/${server.child.pid}/ns/pid_for_children`)),
    /** The way from here to a path there, whatever has been mounted. */
    reach: (path: string) => `/proc/${server.child.pid}/root${path}`,
    log: server.output,
    home: join(inside, "ada"),
    knownHostsLine: `[127.0.0.1]:${line.port} ${hostKey}\n`,
    /** Its entry under `peers`. */
    peer: { host: "127.0.0.1", port: line.port, user, ssh_key: keyFile },
    clientOptions,
    login,
    /** Runs a command there to its end. */
    run(command: string, as = user) {
      const running = login(command, as, offline ? line.port : port);
      running.child.stdin?.end();
      return running.ended;
    },
  };
}
