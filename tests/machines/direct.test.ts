import fs from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { stringify } from "yaml";
import { type Account, daemonsIn } from "../support/account.ts";
import { connectDaemon } from "../support/daemon.ts";
import { DAEMON_EXECUTABLE } from "../support/places.ts";
import { REACHED, refusedWith } from "../support/reaching.ts";
import { describeWith } from "../support/requirements.ts";
import { account, eventually, farhand, launch, scriptedModel } from "../support/world.ts";

async function serveOnPort(machine: Account, ...args: string[]) {
  const daemon = launch(DAEMON_EXECUTABLE, ["serve", ...args], { env: machine.env });
  const printed = (name: string) => new RegExp(`^${name}=(.+)$`, "m").exec(daemon.output.stdout)?.[1];
  await eventually(() => expect(printed("DAEMON_PORT")).toBeDefined());
  return { ...daemon, port: printed("DAEMON_PORT"), fingerprint: printed("TLS_FINGERPRINT") };
}
const newToken = async (machine: Account, name: string) =>
  (await farhand(machine, ["token", "generate", name])).stdout.trim();

it("completes a turn over HTTPS with a pinned certificate, and explains each misconfiguration", async () => {
  const machine = account((await scriptedModel()).env);
  const first = await serveOnPort(machine, "--port", "0", "--tls");
  await first.kill();
  const { port, fingerprint = "" } = await serveOnPort(machine, "--port", "0", "--tls");
  expect(fingerprint).toBe(first.fingerprint);
  const token = await newToken(machine, "laptop");
  const head = account();
  const run = (change: object) => {
    const peer = { address: `https://127.0.0.1:${port}`, token, tls_fingerprint: fingerprint, ...change };
    head.write(".farhand/config.yaml", stringify({ peers: { direct: peer } }));
    return farhand(head, ["run", "direct", "~/project", "MOCK_SAY reached"]);
  };
  expect(await run({ tls_fingerprint: `sha256:${fingerprint.replaceAll(":", "").toLowerCase()}` })).toMatchObject(
    REACHED,
  );
  expect(await run({ tls_fingerprint: undefined })).toMatchObject(
    refusedWith(new RegExp(`not trusted.*${fingerprint}`)),
  );
  expect(await run({ tls_fingerprint: "0".repeat(64) })).toMatchObject(refusedWith(/does not match .?tls_fingerprint/));
  expect(await run({ token: "fh_guess" })).toMatchObject(refusedWith(/did not accept the token.*token generate/s));
  expect(await run({ address: "http://gpu.test:9100" })).toMatchObject(
    refusedWith(/needs https:\/\/ unless it is localhost/),
  );

  expect(await run({ address: `http://127.0.0.1:${port}`, tls_fingerprint: undefined })).toMatchObject(
    refusedWith(/closed the connection without an answer.*https:/s),
  );
  const daemonSays = (...args: string[]) => launch(DAEMON_EXECUTABLE, args, { env: machine.env }).ended;
  expect(await daemonSays("start", "--port", "0")).toMatchObject(refusedWith(/no port was opened/));
  expect(await daemonSays("uninstall")).toMatchObject(refusedWith(/Add --yes/));
  const [{ socket }] = daemonsIn(machine.farhandHome);
  expect(await connectDaemon(socket, machine).call("daemon.shutdown")).toEqual({ ok: false });

  const files = ["tokens.json", "daemon-key.pem"].map((name) => join(machine.farhandHome, name));
  expect(files.map((file) => fs.statSync(file).mode & 0o777)).toEqual([0o600, 0o600]);
  expect(fs.readFileSync(files[0], "utf8")).not.toContain(token);
});

it("does not start with a mistyped key in daemon.yaml", async () => {
  const machine = account();
  machine.write(".farhand/daemon.yaml", "port: 0\ntls-cert: cert.pem\n");
  const { ended } = launch(DAEMON_EXECUTABLE, ["serve"], { env: machine.env });
  expect(await ended).toMatchObject({ code: 1, stderr: expect.stringMatching(/tls-cert.*daemon\.yaml/) });
});

it("requires a token even on loopback, and closes a stream whose token is revoked", async () => {
  const machine = account();
  fs.writeFileSync(
    join(machine.farhandHome, "daemon.yaml"),
    "\ufeffport: 0\r\ntokens_file: keys/tokens.json\r\n",
    "utf16le",
  );
  const { port } = await serveOnPort(machine);
  expect(fs.readFileSync(join(machine.farhandHome, "daemon.port"), "utf8")).toBe(`${port}\n`);
  const call = (path: string, token?: string, method?: string) =>
    fetch(`http://127.0.0.1:${port}${path}`, {
      ...(method && { method: "POST", body: JSON.stringify({ method }) }),
      headers: token === undefined ? {} : { authorization: `Bearer ${token}` },
    });
  const statuses = async (token?: string) =>
    (
      await Promise.all([
        call("/rpc", token, "health.check"),
        call("/files?path=/etc/hostname", token),
        call("/", token),
      ])
    ).map(({ status }) => status);
  expect([await statuses(), await statuses("")]).toEqual([
    [401, 401, 401],
    [401, 401, 401],
  ]);

  const kept = await newToken(machine, "kept");
  const doomed = await newToken(machine, "doomed");
  expect([await statuses(doomed), await statuses()]).toEqual([
    [200, 200, 404],
    [401, 401, 401],
  ]);
  const stream = await call("/rpc", doomed, "events.subscribe");
  const cut = stream.text().catch(() => "");
  expect((await farhand(machine, ["token", "revoke", "doomed"])).stdout).toBe("Revoked doomed.\n");
  await cut;
  expect([(await statuses(doomed))[0], (await statuses(kept))[0]]).toEqual([401, 200]);
  expect((await farhand(machine, ["token", "list"])).stdout).toMatch(/^kept\t\S+\n$/);
  expect(await farhand(machine, ["token", "revoke", "doomed"])).toMatchObject({ code: 1 });
});

describeWith(["throwaway accounts", "curl"], "a port off loopback", () => {
  it("speaks only TLS", async () => {
    const machine = account({ DAEMON_PORT: "9100", DAEMON_BIND: "0.0.0.0" });
    const ask = (scheme: string) =>
      `curl -sk -o /dev/null -w '${scheme} %{http_code}\\n' ${scheme}://127.0.0.1:9100/rpc`;
    const script = `ip link set lo up; "$0" start >/dev/null; ${ask("http")}; ${ask("https")}`;
    const { stdout } = await launch("/usr/bin/unshare", ["--net", "sh", "-c", script, DAEMON_EXECUTABLE], {
      env: { ...machine.env, PATH: `${machine.env.PATH}:/usr/sbin:/sbin` },
    }).ended;
    expect(stdout).toBe("http 000\nhttps 401\n");
  });
});
