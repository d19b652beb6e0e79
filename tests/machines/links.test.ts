import { execFileSync } from "node:child_process";
import dns from "node:dns";
import { once } from "node:events";
import fs from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import ssh2 from "ssh2";
import { expect, it, onTestFinished, vi } from "vitest";
import { defaultPeer, type PeerConfig } from "../../packages/head/src/config/peers.ts";
import { Secret } from "../../packages/head/src/lib/secrets.ts";
import { DaemonClient } from "../../packages/head/src/machines/daemon-client.ts";
import { directClient } from "../../packages/head/src/machines/direct.ts";
import { runScript } from "../../packages/head/src/machines/script.ts";
import { KnownHosts } from "../../packages/head/src/machines/ssh/known-hosts.ts";
import { TunnelManager } from "../../packages/head/src/machines/tunnel-manager.ts";
import { describeWith } from "../support/requirements.ts";
import { generateKey, type MachineOptions, PASSWORD, startMachine } from "../support/sshd.ts";
import { account, eventually, launch } from "../support/world.ts";

/** Makes this process a head with a home of its own. */
function head(base: Partial<PeerConfig>) {
  const user = account();
  vi.stubEnv("HOME", user.home);
  vi.stubEnv("SSH_AUTH_SOCK", "");
  onTestFinished(() => {
    vi.unstubAllEnvs();
  });
  const open = async (change: Partial<PeerConfig> = {}) => {
    const peers = { box: { ...defaultPeer("box"), ...base, ...change } };
    const link = await new TunnelManager(peers, KnownHosts.in(user.farhandHome), {}).open("box");
    onTestFinished(() => link.close());
    return link;
  };
  const reach = async (change?: Partial<PeerConfig>) =>
    expect((await runScript(await open(change), "echo reached")).output).toBe("reached");
  return { user, open, reach };
}

async function headAndMachine(options?: MachineOptions) {
  const machine = await startMachine(options);
  const made = head(machine.peer);
  made.user.write(".ssh/known_hosts", machine.knownHostsLine);
  /** An ssh-agent that holds that many useless keys, and then the one that works. */
  const startAgent = async (useless: number) => {
    const env = { ...made.user.env, SSH_AUTH_SOCK: join(made.user.home, "agent.sock") };
    vi.stubEnv("SSH_AUTH_SOCK", env.SSH_AUTH_SOCK);
    launch("ssh-agent", ["-D", "-a", env.SSH_AUTH_SOCK], { env });
    const keys = Array.from({ length: useless }, (_, nth) => join(made.user.home, `key${nth}`));
    for (const key of keys) generateKey(key);
    await eventually(() => execFileSync("ssh-add", [...keys, machine.keyFile], { env, stdio: "ignore" }));
  };
  return { ...made, machine, startAgent };
}

const password = new Secret(PASSWORD);

it("works without forwarding on a server other than OpenSSH, such as Tailscale's", async () => {
  const { user, open } = head({ host: "127.0.0.1", user: "ada" });
  user.write(".ssh/config", "StrictHostKeyChecking accept-new\n");
  generateKey(join(user.home, "host_key"));
  const hostKeys = [fs.readFileSync(join(user.home, "host_key"))];
  const server = new ssh2.Server({ hostKeys, ident: "Tailscale" }, (client) =>
    client.on("authentication", (login) => login.accept()).on("error", () => {}),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
  });
  const link = await open({ port: (server.address() as AddressInfo).port });
  expect(await link.openSocket("/daemon.sock")).toBeUndefined();
});

describeWith(["sshd", "throwaway accounts"], "a forwarded socket", () => {
  it("is released when its download is abandoned, however many there are", async () => {
    const { machine, open } = await headAndMachine({ sshdConfig: "RekeyLimit 16M" });
    const server = createServer((request, response) => {
      response.setHeader("content-type", "application/octet-stream");
      response.end(Buffer.alloc(request.url?.endsWith("big") ? 1_000_000 : 40_000_000));
    });
    await once(server.listen({ path: join(machine.folder, "files.sock"), writableAll: true }), "listening");
    onTestFinished(() => {
      server.close();
    });
    const link = await open();
    const client = new DaemonClient(
      "box",
      async () => (await link.openSocket("/mnt/files.sock")) ?? expect.unreachable(),
    );
    onTestFinished(() => client.close());
    for (let nth = 0; nth < 33; nth++) {
      const { body } = await client.download("big");
      await eventually(() => expect(body.readableLength).toBeGreaterThanOrEqual(body.readableHighWaterMark));
      body.on("error", () => {}).destroy();
    }
    expect(Buffer.concat(await (await client.download("bigger")).body.toArray()).length).toBe(40_000_000);
  }, 20_000);
});

describeWith(["sshd"], "an agent with more keys than a server allows tries", () => {
  it("offers the key that is named first, and under IdentitiesOnly no other", async () => {
    const { machine, user, reach, startAgent } = await headAndMachine({ sshdConfig: "MaxAuthTries 2" });
    await startAgent(3);
    const ssh_client = "builtin";
    await reach({ ssh_client, ssh_key: `${machine.keyFile}.pub` });
    execFileSync("ssh-keygen", ["-q", "-p", "-N", "a passphrase", "-f", machine.keyFile]);
    await reach({ ssh_client });

    execFileSync("ssh-add", ["-d", ...[0, 1, 2].map((nth) => join(user.home, `key${nth}`))], { stdio: "ignore" });
    await reach({ ssh_client, ssh_key: undefined });
    user.write(".ssh/config", "IdentitiesOnly yes\n");
    await reach({ ssh_client });
    await expect(reach({ ssh_client, ssh_key: undefined })).rejects.toThrow("refused the login");
  });
});

describeWith(["sshd", "throwaway accounts"], "a server that wants a key and then a password", () => {
  it("gets them in that order, from the agent or from a default key", async () => {
    const { machine, user, reach, startAgent } = await headAndMachine({
      sshdConfig: "AuthenticationMethods publickey,password",
    });
    const key = user.write(".ssh/id_ed25519", fs.readFileSync(machine.keyFile, "utf8"));
    await reach({ password, ssh_key: undefined });
    fs.rmSync(key);
    await startAgent(0);
    await reach({ password, ssh_key: undefined });
  });
});

describeWith(["sshd", "throwaway accounts"], "a master connection that was killed", () => {
  it("is not treated as open because of its stale socket", async () => {
    const { machine, user, reach } = await headAndMachine();
    const path = join(user.home, "master");
    user.write(".ssh/config", `ControlPath ${path}\n`);
    const login = [...machine.clientOptions, "-p", `${machine.peer.port}`, "ada@127.0.0.1"];
    const master = launch("ssh", ["-N", "-M", "-S", path, ...login], { env: user.env });
    await eventually(() => fs.statSync(path));
    await reach({ ssh_key: undefined });
    await master.kill("SIGKILL");
    await reach({ password, ssh_key: undefined });
  });
});

describeWith(["sshd"], "a host with a password whose key only OpenSSH knows", () => {
  it("has its key confirmed, since OpenSSH is not given the password", async () => {
    const { machine, user, open } = await headAndMachine();
    // For another port, ssh also takes the key that it knows for port 22.
    user.write(".ssh/known_hosts", `127.0.0.1 ${machine.hostKey}\n`);
    await expect(open({ password, ssh_key: undefined })).rejects.toThrow("is new to Farhand");
  });
});

describeWith(["sshd"], "the OpenSSH link", () => {
  it.each(["GlobalKnownHostsFile none", "SessionType none", "StdinNull yes", "ForkAfterAuthentication yes"])(
    "works under %s",
    async (line) => {
      const { user, reach } = await headAndMachine();
      user.write(".ssh/config", `${line}\n`);
      await reach({ ssh_client: "openssh" });
    },
    8000,
  );
});

async function emptyFileServer() {
  const server = createServer((_request, response) =>
    response.setHeader("content-type", "application/octet-stream").end(),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
  });
  const { port } = server.address() as AddressInfo;
  const download = async (host: string) => {
    const client = directClient("box", { ...defaultPeer("box"), address: `http://${host}:${port}` });
    onTestFinished(() => client.close());
    await (await client.download("file")).body.toArray();
  };
  return { port, download };
}

it.runIf(process.platform === "linux")(
  "keeps an idle connection to a daemon's port alive",
  async () => {
    const { port, download } = await emptyFileServer();
    await download("127.0.0.1");
    // The columns are the far address, the state, the queues and the timer, where 02 is the keep-alive's.
    const row = new RegExp(`:${port.toString(16).padStart(4, "0")} 01 \\S+ 02:`, "i");
    await eventually(() => expect(fs.readFileSync("/proc/net/tcp", "utf8")).toMatch(row));
  },
  5000,
);

describeWith(["sshd"], "a host with two addresses", () => {
  it("is reached at its first address even if that is slow to answer", async () => {
    const { user, reach } = await headAndMachine();
    const { download } = await emptyFileServer();
    user.write(".ssh/config", "StrictHostKeyChecking accept-new\n");
    const addresses = ["127.0.0.1", "127.0.0.2"].map((address) => ({ address, family: 4 }));
    const lookup = vi.spyOn(dns, "lookup").mockImplementation((...args: unknown[]) => {
      const done = args.at(-1) as (error: null, found: typeof addresses) => void;
      setImmediate(() => done(null, addresses));
      // Loopback cannot be slow, so the answer is left unread for as long as a distant host would take.
      setImmediate(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 400));
    });
    onTestFinished(() => lookup.mockRestore());
    await reach({ host: "localhost", ssh_client: "builtin" });
    await download("localhost");
  });
});
