import { hostname, userInfo } from "node:os";
import { describe, expect, it } from "vitest";
import { defaultPeer, type PeerConfig } from "../../config/peers.ts";
import { findKeys } from "./known-hosts.ts";
import { isThisAccount, resolveTarget } from "./target.ts";
import { UserSshConfig } from "./user-config.ts";

const SSH_CONFIG = UserSshConfig.parse(`\ufeff# lab\r
Host gpu-1 gpu-2\r
  HostName %h.lab.test
  ProxyJump gate,bob@[::2]:2200
  IdentityFile "/keys/%r key"
Host gate
  Port=2222
Host loop
  ProxyJump loop
Host * !gate
  User ada
`);

const resolve = (name: string, change: Partial<PeerConfig> = {}) =>
  resolveTarget(name, { [name]: { ...defaultPeer(name), ...change } }, ({ host }) => SSH_CONFIG.optionsFor(host));

describe("resolving a host", () => {
  it("fills in from ~/.ssh/config, through a chain of jumps", async () => {
    expect(SSH_CONFIG.aliases()).toEqual(["gpu-1", "gpu-2", "gate", "loop"]);
    expect(await resolve("gpu-2")).toMatchObject({
      host: "gpu-2.lab.test",
      user: "ada",
      knownAs: "gpu-2.lab.test",
      keyFiles: ["/keys/ada key"],
      jump: { host: "::2", port: 2200, user: "bob", jump: { host: "gate", knownAs: "[gate]:2222", jump: undefined } },
    });
  });

  it("prefers the peer's settings to the SSH config", async () => {
    expect(await resolve("gpu-1", { user: "root", port: 7, proxy_jump: "none" })).toMatchObject({
      user: "root",
      port: 7,
      jump: undefined,
    });
    expect(await resolve("gpu-1", { proxy_command: "nc %h %p" })).toMatchObject({
      proxyCommand: "nc gpu-1.lab.test 22",
      jump: undefined,
    });
  });

  it("takes the first of ProxyCommand and ProxyJump", async () => {
    const config = UserSshConfig.parse("Host a\n  ProxyCommand nc %h 22\nHost * !gate\n  ProxyJump gate\n");
    expect(await resolveTarget("a", {}, ({ host }) => config.optionsFor(host))).toMatchObject({
      proxyCommand: "nc a 22",
      jump: undefined,
    });
    expect(await resolveTarget("b", {}, ({ host }) => config.optionsFor(host))).toMatchObject({
      proxyCommand: undefined,
      jump: { host: "gate" },
    });
  });

  it("refuses a loop", () => expect(resolve("loop")).rejects.toThrow("loop"));

  it.each([
    [{ host: "localhost" }, true],
    [{ host: hostname() }, true],
    [{ host: "127.0.0.1", port: 2222 }, false],
    [{ host: "localhost", user: "someone-else" }, false],
    [{ host: "localhost", proxy_jump: "gate" }, false],
  ])("knows whether %j is this account", async (peer, expected) => {
    expect(isThisAccount(await resolve("x", { user: userInfo().username, ...peer }))).toBe(expected);
  });
});

it("finds a host's keys in known_hosts by name, pattern and port", () => {
  const file = `# a.lab.test t comment
a.lab.test,10.0.0.1 t listed\r
*.lab.test,!b.lab.test t pattern
[a.lab.test]:2222 t port
aXlab.test t dot
@cert-authority *.lab.test t authority
@revoked * t revoked`;
  const keys = (host: string) => findKeys(file, host, "file").map(({ key, revoked }) => (revoked ? `!${key}` : key));
  expect(keys("a.lab.test")).toEqual(["listed", "pattern", "!revoked"]);
  expect(keys("b.lab.test")).toEqual(["!revoked"]);
  expect(keys("[a.lab.test]:2222")).toEqual(["port", "!revoked"]);
});
